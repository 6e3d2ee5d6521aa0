"""A resolver to test through its public face: in this process, or as `idr serve`."""

import io
import json
import re
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import httpx
from click.testing import CliRunner

from idr import registry
from idr.registry import Registry
from idr.settings import Settings
from idr.stores.sqlite import SqliteStore
from idr_cli.local.gateway import Gateway
from idr_cli.local.uploads import LocalUploads
from idr_cli.main import main
from tests.support import samples, servers

BASE = "https://id.example.com"
KEY = "the-root-key-of-the-tests"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


class CountingStore:
    """Counts requests. `rounds` counts those that would each wait for the one before."""

    def __init__(self, store):
        self.inner = store
        self.calls = Counter()
        self.rounds = 0
        self._is_mapping = False

    def __getattr__(self, name):
        def counted(*arguments):
            self.calls[name] += 1
            self.rounds += not self._is_mapping
            return getattr(self.inner, name)(*arguments)

        return counted

    def map(self, work, items):
        self.rounds += 1
        self._is_mapping = True
        try:
            return self.inner.map(work, items)
        finally:
            self._is_mapping = False

    def reset(self):
        self.calls.clear()
        self.rounds = 0


class GatewayTransport(httpx.BaseTransport):
    """httpx's own WSGI transport does not pass the raw path on."""

    def __init__(self, gateway):
        self._gateway = gateway

    def handle_request(self, request):
        environ = {
            "REQUEST_METHOD": request.method,
            "REQUEST_URI": request.url.raw_path.decode(),
            "wsgi.input": io.BytesIO(request.read()),
            **{f"HTTP_{k.upper().replace('-', '_')}": v for k, v in request.headers.items()},
        }
        started = []
        body = b"".join(self._gateway(environ, lambda *line: started.extend(line)))
        status, headers = started
        for name, value in headers:
            assert re.fullmatch(r"[ -~]*", value), f"{name} is not one line of ASCII"
        return httpx.Response(int(status[:3]), headers=headers, content=body)


class Resolver:
    def __init__(self, base, store, folder, transport=None, key=KEY):
        self.base = base
        self.store = store
        self.folder = folder
        options = {"base_url": base, "transport": transport, "trust_env": False, "timeout": 40}
        self.public = httpx.Client(**options)
        self.root = httpx.Client(**options, headers=bearer(key))

    @classmethod
    @contextmanager
    def embedded(cls, folder, store=None, **settings):
        counted = CountingStore(store or SqliteStore(folder / "store.sqlite3"))
        wired = Registry(Settings(BASE, api_key=KEY)._replace(**settings), counted)
        wired.uploads = inbox = LocalUploads(folder / "uploads", wired, BASE)
        registry.install(wired)
        found = cls(BASE, counted, folder, GatewayTransport(Gateway(inbox)))
        found.registry = wired
        try:
            yield found
        finally:
            registry.install(None)

    @classmethod
    @contextmanager
    def served(cls, folder, bucket=None, *flags, env=None):
        env = {
            "API_KEY": KEY,
            **(servers.bucket_environment(bucket) if bucket else {}),
            **(env or {}),
        }
        log = Path(tempfile.mkdtemp(dir=folder), "log")
        command = [
            sys.executable,
            "-m",
            "idr_cli",
            "serve",
            "--port",
            "0",
            "--data",
            folder,
            *flags,
        ]
        with servers.process(command, log, env) as process:

            def banner():
                assert process.poll() is None, log.read_text()
                return re.search(r"at (http://\S+)\n.*to stop", log.read_text(), re.DOTALL)

            base = servers.wait_for(banner, what="idr serve")[1]
            found = cls(base, bucket or SqliteStore(folder / "store.sqlite3"), folder)
            found.log, found.process = log, process
            with found.public, found.root:
                yield found

    def install(self, name, namespace=None):
        params = {"namespace": namespace or name}
        return checked(self.root.post(f"/identifiers/built-in/{name}", params=params)).json()

    def add_scheme(self, document=None, **more):
        return checked(self.root.post("/identifiers", json=document or samples.scheme(**more)))

    def post(self, path, *links, **more):
        return self.root.post("/resolver", json=samples.registration(path, *links, **more))

    def register(self, path, *links, **more):
        """The ids of the links."""
        answer = checked(self.post(path, *links, **more))
        return [link["linkId"] for link in answer.json()["responses"]]

    def get(self, path, **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.public.get(path, headers=named)

    def location(self, path, **headers):
        answer = self.get(path, **headers)
        assert answer.status_code in (302, 307), (answer.status_code, answer.text)
        return answer.headers["Location"]

    def target(self, path, **headers):
        """The name of the sample link that a scan leads to."""
        return self.location(path, **headers).partition("?")[0].removeprefix(samples.url(""))

    def linkset(self, path):
        return checked(self.public.get(path, headers=samples.LINKSET)).json()["linkset"]

    def issue_key(self, *namespaces, **scope):
        body = {"name": "Member", "namespaces": list(namespaces), **scope}
        return checked(self.root.post("/admin/keys", json=body)).json()

    def stored(self, key):
        return json.loads(self.store.get(key).body)

    def put(self, key, document):
        self.store.put(key, json.dumps(document).encode())

    def snapshot(self):
        return {key: self.store.get(key) for key in self.store.keys("")}

    def idr(self, *arguments):
        """Run the command on this resolver's embedded store."""
        words = [*map(str, arguments), "--data", str(self.folder)]
        return CliRunner().invoke(
            main, words, env={"RESOLVER_DOMAIN": BASE}, catch_exceptions=False
        )

    def import_file(self, content, *flags, name="links.csv"):
        """The report, with the exit status and the output added."""
        path, report = self.folder / name, self.folder / "report.json"
        if isinstance(content, Path):
            path = content
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        report.unlink(missing_ok=True)
        result = self.idr("import", path, *flags, "--report", report)
        return json.loads(report.read_text()) | {"exit": result.exit_code, "output": result.output}

    def upload(self, content, key=KEY, before=lambda: None, **options):
        """Import through the API, and wait for the report. `before` runs once the URL is issued."""
        started = checked(self.public.post("/admin/imports", json=options, headers=bearer(key)))
        before()
        checked(self.public.put(started.json()["uploadUrl"], content=content))
        if hasattr(self, "registry"):
            self.registry.uploads.drain()
        return self.finished(started.json()["id"])

    def finished(self, job_id):
        def report():
            job = checked(self.root.get(f"/admin/imports/{job_id}")).json()
            return job["status"] not in ("waiting", "running") and job

        return servers.wait_for(report, what="the job")


def metrics(capsys):
    """The metric lines that have been printed."""
    return [json.loads(line) for line in capsys.readouterr().out.splitlines() if '"_aws"' in line]


def checked(answer):
    assert answer.is_success, (answer.status_code, answer.text)
    return answer


def faults(answer, status=400):
    """A refusal's messages, by field."""
    assert answer.status_code == status, (answer.status_code, answer.text)
    found = {}
    for error in answer.json()["errors"]:
        found[error["field"]] = f"{found.get(error['field'], '')} {error['message']}".strip()
    return found


def hrefs(context, relation):
    return [target["href"] for target in context.get(relation, [])]


def counts(report):
    """The outcomes that occurred, once they are seen to add up."""
    names = ("created", "updated", "unchanged", "skipped", "refused", "failed")
    found = {name: report[name] for name in names if report.get(name)}
    assert sum(found.values()) == report["rows"], report
    return found
