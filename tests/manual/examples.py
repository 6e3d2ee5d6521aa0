"""Runs the examples of a page of the manual, as its reader would.

* A block that follows the words Save this as `NAME` is written to that file.
* An `sh` or `python` block is run, and must succeed. Exported variables last for the page.
* A `text` block after it lists lines of its output, in order. In those, `…` stands for any text.
  A name such as LINK_ID stands for a value, which later blocks then use.
* `<!-- exit 1 -->` before a block expects that status, and `<!-- not run: why -->` skips it.
"""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from tests.support import servers

_BLOCK = re.compile(r"(?ms)^ *```(\w*)\n(.*?)^ *```\n")
_LANGUAGES = ("sh", "python", "json", "csv", "mermaid")
_VALUE = re.compile(r"\b(?:LINK|IMPORT|JOB|KEY|RECALL|RUN)_ID\b|\bNEXT_CURSOR\b|\bUPLOAD_URL\b")
# These read what a server does in the background, so a reader may have to ask twice.
_POLLS = re.compile(r"idr scans\b|curl \S+/admin/jobs/")
# The examples link to example.org, which `idr check` must not look up.
_NO_DNS = """
import socket

def getaddrinfo(host, *rest, real=socket.getaddrinfo, **more):
    if host != "127.0.0.1":
        raise socket.gaierror
    return real(host, *rest, **more)

socket.getaddrinfo = getaddrinfo
"""


# curl shows its progress only where its output is not a terminal.
_SHELL = """
. ./variables
trap 'export -p > variables' EXIT
curl() { command curl --no-progress-meter "$@"; }
"""


class Block(NamedTuple):
    language: str
    text: str
    before: str  # the prose since the last block
    output: str  # the `text` block after it


def blocks(page):
    _, *pieces = parts = _BLOCK.split(page.read_text())
    found = list(zip(pieces[::3], pieces[1::3], parts[::3], strict=False))
    for (language, text, before), after in pairwise([*found, ("", "", "")]):
        has_output = after[0] == "text" and not after[2].strip()
        is_output = language == "text" and not before.strip()
        assert is_output or language in _LANGUAGES, f"nothing would check this:\n{text}"
        yield Block(language, text, before, after[1] if has_output else "")


class Terminal(ExitStack):
    """A folder with a shell in it. Port 3000 in an example becomes a free one."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.values = folder, {}
        self.host = f"127.0.0.1:{(port := servers.free_port())}"
        (folder / "sitecustomize.py").write_text(_NO_DNS)
        (folder / "variables").write_text("")
        self.env = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(folder),
            "PYTHONUNBUFFERED": "1",
            "PORT": str(port),
            "RESOLVER_DOMAIN": f"http://{self.host}",
        }

    def follow(self, page):
        for block in blocks(page):
            if name := re.search(r"Save this as `(.+)`:\s*$", block.before):
                (self.folder / name[1]).write_text(block.text)
            elif block.text == "idr serve\n":
                assert not self._missing(block, self.serve())
            elif block.language in ("sh", "python") and "<!-- not run" not in block.before:
                self._check(block)

    def serve(self):
        log = self.folder / f"{self.env['PORT']}.log"
        self.enter_context(servers.process(["idr", "serve"], log, self.env, cwd=self.folder))
        servers.wait_for(lambda: "to stop" in log.read_text(), what="idr serve")
        return log.read_text()

    def _check(self, block):
        if _POLLS.match(block.text):
            servers.wait_for(lambda: not self._missing(block, self._run(block)), what=block.output)
        else:
            output = self._run(block)
            assert not (missing := self._missing(block, output)), f"{missing} is not in:\n{output}"

    def _run(self, block):
        script = self._filled(block.text)
        assert block.output or "curl" not in script or "--fail" in script, "curl ignores errors"
        if block.language == "python":
            script = f"python - <<'END'\n{script}END\n"
        done = subprocess.run(
            ["bash", "-ec", _SHELL + script],
            cwd=self.folder,
            env=os.environ | self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
        )
        expected = re.search(r"<!-- exit (\d) -->", block.before)
        assert done.returncode == int(expected[1] if expected else 0), script + done.stdout
        return done.stdout

    def _missing(self, block, output):
        """Return the expected lines that the output lacks, and learn the values in the others."""
        missing = []
        for line in self._filled(block.output).splitlines():
            pattern = _VALUE.sub(r'(?P<\g<0>>[^\\s"]+)', re.escape(line)).replace("…", ".*?")
            if match := re.search(f"(?m)(?:^|(?<=}})){pattern}$", output):
                self.values |= match.groupdict()
                output = output[match.end() :]
            else:
                missing.append(line)
        return missing

    def _filled(self, text):
        text = text.replace("127.0.0.1:3000", self.host)
        return _VALUE.sub(lambda name: self.values.get(name[0], name[0]), text)
