"""A client that calls the handlers in this process, with no server between."""

import io
import secrets
import tempfile
from pathlib import Path

import httpx

from idr import deadline, observability, registry
from idr.jobs import runner
from idr.jobs.job import Job
from idr.registry import Registry
from idr_cli.client import Client
from idr_cli.local.gateway import Gateway
from idr_cli.local.uploads import LocalUploads


def client(local: Registry) -> Client:
    """Return a client for a registry's store, with a root key that is made up for it.

    Whoever can open the store needs no API key of their own.
    """
    key = secrets.token_hex(24)
    wired = Registry(local.settings._replace(api_key=key, imports_bucket=""), local.store)
    return Client(wired.base, key, _HandlerTransport(wired))


class _InlineWorker:
    """Does a job within the request that starts it, since no process stays to do it later."""

    def __init__(self, wired: Registry) -> None:
        self._registry = wired

    def submit(self, job_id: str) -> None:
        job = Job.find(self._registry.store, job_id)
        with deadline.lifted():
            runner.complete(self._registry, job, runner.steps_of(job))


class _HandlerTransport(httpx.BaseTransport):
    """An httpx transport that calls the handlers. They use its registry until it is closed."""

    def __init__(self, wired: Registry) -> None:
        self._stage = httpx.URL(wired.base).raw_path.decode().rstrip("/")
        # Not the data folder's own uploads, which a running `idr serve` may be reading.
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        wired.uploads = uploads = LocalUploads(
            Path(self._folder.name, "uploads"), wired, wired.base
        )
        wired.worker = _InlineWorker(wired)
        self._gateway = Gateway(uploads)
        self._replaced = registry.install(wired)
        uploads.start()

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        target = request.url.raw_path.decode().removeprefix(self._stage)
        with observability.unlogged_requests():
            status, headers, body = self._gateway.answer(
                request.method, target, request.headers.multi_items(), io.BytesIO(request.read())
            )
        return httpx.Response(status, headers=headers, content=body)

    def close(self) -> None:
        registry.install(self._replaced)
        self._folder.cleanup()
