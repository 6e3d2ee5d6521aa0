"""This checkout against an earlier release, in turn: cold start, warm redirect and import.

`IDR_BENCH_RELEASE` names the release's commit. Both sides use the libraries of this checkout.
"""

import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import quantiles

from bench import functions, scale
from bench.processes import cpu_seconds
from bench.results import Result
from tests.support import servers
from tests.support.resolver import Resolver
from tests.support.runtime import ROOT, Function
from tests.support.samples import G, link

_RELEASE = os.environ.get("IDR_BENCH_RELEASE", "5e5e211")
_PACKAGES = ("layers/idr", "cli/idr_cli", "functions/resolve/idr_resolve")
_TARGET = 1.1


def measure(folder: Path) -> Iterator[Result]:
    release = folder / "release"
    release.mkdir()
    archive = subprocess.check_output(["git", "archive", _RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
    sides = [_compiled(ROOT, folder / "ours"), _compiled(release, folder / "theirs")]
    with servers.ministack(folder) as url:
        with Resolver.embedded(folder, servers.new_bucket(url, "bench")) as resolver:
            resolver.install("gs1")
            links = [link(tag, hreflang=[tag], mimeType="text/html") for tag in ("en", "fr", "de")]
            resolver.register(G, *links)
        yield _compare("Cold start", 41, [partial(_cold, code, url) for code in sides])
        with _start(sides[0], url) as ours, _start(sides[1], url) as theirs:
            yield _compare("Warm redirect", 41, [partial(_warm, f) for f in (ours, theirs)])
        table = scale.table(folder, 20_000)
        yield _compare("Import, embedded", 21, [partial(_import, code, table) for code in sides])
        table = scale.table(folder, 500)
        yield _compare("Import, S3", 11, [partial(_import, code, table, url) for code in sides])


def _compare(what: str, rounds: int, sides: list[Callable[[], float]]) -> Result:
    """Take the median ratio of rounds, since a shared machine's speed drifts between them."""
    ours, theirs = sides
    pairs = [
        (ours(), theirs()) if turn % 2 else (theirs(), ours())[::-1]  # each goes first in turn
        for turn in range(rounds)
    ]
    low, middle, high = quantiles((a / b for a, b in pairs), n=4)
    return Result(f"{what}, CPU, of {_RELEASE}", middle, _TARGET, detail=f"{low:.2f} to {high:.2f}")


def _compiled(checkout: Path, code: Path) -> Path:
    """Copy a checkout's packages into one folder, with bytecode for both Pythons."""
    for package in map(Path, _PACKAGES):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(checkout / package, code / package.name, ignore=ignored)
    for python in (sys.executable, ROOT / ".venvs/runtime/bin/python"):
        options = ["-q", "--invalidation-mode", "unchecked-hash"]
        subprocess.run([python, "-m", "compileall", *options, code], check=True)
    return code


def _start(code: Path, url: str) -> Function:
    return Function(code, "idr_resolve.handler.handle", functions.environment(url), code / "log")


def _cold(code: Path, url: str) -> float:
    with _start(code, url) as function:
        functions.scan(function)
        return cpu_seconds(function.process.pid)


def _warm(function: Function, scans: int = 200) -> float:
    functions.scan(function)
    before = cpu_seconds(function.process.pid)
    for _ in range(scans):
        functions.scan(function)
    return (cpu_seconds(function.process.pid) - before) / scans


def _import(code: Path, table: Path, url: str = "") -> float:
    """Import the table into an empty store. Return the CPU of the command and its helpers."""
    shutil.rmtree(code / "data", ignore_errors=True)
    env = os.environ | {"PYTHONPATH": str(code)}
    if url:
        env |= servers.bucket_environment(servers.new_bucket(url, os.urandom(8).hex()))

    def idr(*words: object) -> float:
        command = [sys.executable, "-m", "idr_cli", *map(str, words), "--data", code / "data"]
        subprocess.run(command, env=env, cwd=code, capture_output=True, check=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = idr("scheme", "add", "gs1")
    return idr("import", table) - before
