"""A Python client for a resolver's API.

`Client` is the part of this package that is meant for other programs. The `idr` command uses it
too, over the network or with the handlers in its own process (`local.in_process`).
"""

import re
import time
from collections.abc import Iterator
from typing import IO, Any, Self

import httpx

from idr import __version__, errors
from idr.domain import Document
from idr.errors import Fault, IdrError, InvalidInput, StorageError
from idr.jobs.document import Problem

_ERRORS: dict[int, type[IdrError]] = {
    401: errors.Unauthorized,
    403: errors.Forbidden,
    404: errors.NotFound,
    409: errors.Conflict,
    412: errors.PreconditionFailed,
}
_TIMEOUT = httpx.Timeout(35, connect=10)  # API Gateway answers within 29 seconds
_UNFINISHED = ("waiting", "running")


class Unreachable(StorageError):
    """The request got no response at all: the connection failed or timed out."""


class Client:
    """Calls one resolver's API with an API key.

    Use it in a `with` block, which closes its connections. To import a file:

        with Client("https://id.example.org", api_key) as client:
            started = client.call("POST", "/admin/imports", json={"namespace": "gs1"})
            client.upload(started["uploadUrl"], Path("products.csv").read_bytes())
            path = f"/admin/imports/{started['id']}"
            job = client.wait(path)
            for problem in client.problems(path, job):
                print(problem["severity"], problem["message"])

    `url` is the resolver's root, which may end in a stage such as `/live`. Paths are relative to
    it. `key` is the API key, and `transport` replaces httpx's own, as for a test.

    No redirect is followed, and no request is retried. A request that fails raises an
    `idr.errors.IdrError`: see `request` for which.
    """

    def __init__(self, url: str, key: str, transport: httpx.BaseTransport | None = None) -> None:
        if not (key.isascii() and key.isprintable()):
            raise InvalidInput.at("API_KEY", "must be one line of ASCII")
        self.url = url.rstrip("/")
        self._key = key
        agent = {"User-Agent": f"serverless-idr/{__version__}"}
        self._http = httpx.Client(transport=transport, timeout=_TIMEOUT, headers=agent)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()

    def call(self, method: str, path: str, **options: Any) -> Any:
        """Send a request with the API key, and return its parsed JSON, or None if it has no body.

        `options` are those of `httpx.Client.request`, such as `params`, `json` and `headers`. A
        status other than 2xx raises an error, as in `request`.

            scheme = client.call("GET", "/identifiers", params={"namespace": "gs1"})
        """
        return self.read(self.request(method, path, **options))

    def request(self, method: str, path: str, **options: Any) -> httpx.Response:
        """Send a request with the API key, and return the whole response.

        Use it in place of `call` when you need the status, or a header such as the ETag. A status
        other than 2xx raises the error from `idr.errors` that caused it:

        - `InvalidInput` if the response names fields. Its `faults` list them.
        - `Unauthorized` (401), `Forbidden` (403), `NotFound` (404), `Conflict` (409) or
          `PreconditionFailed` (412).
        - `StorageError` for 429 or 5xx, which may pass. `Unreachable`, its subclass, means that
          there was no response.
        - A plain `IdrError` for any other status.
        """
        headers = {"Authorization": f"Bearer {self._key}", **options.pop("headers", {})}
        answer = self.send(method, self.url + path, headers=headers, **options)
        if not answer.is_success:
            raise _error(answer)
        return answer

    def read(self, answer: httpx.Response) -> Any:
        """Return a response's parsed JSON, or None if it has no body.

        Raise `IdrError` if the body is not JSON.
        """
        try:
            return answer.json() if answer.content else None
        except ValueError:
            raise IdrError(f"{self.url} did not answer with JSON. Is it a resolver?") from None

    def send(self, method: str, url: str, **options: Any) -> httpx.Response:
        """Send a request to a full URL, without the API key, and return the response.

        Use it for public routes, such as a scan. No status is an error here: only `Unreachable` is
        raised. `options` are those of `httpx.Client.request`.

            client.send("GET", f"{client.url}/01/09521234000013").headers["Location"]
        """
        try:
            return self._http.request(method, url, **options)
        except httpx.RequestError as error:
            raise _unreachable(error) from None

    def upload(self, upload_url: str, file: bytes | IO[bytes]) -> None:
        """Upload a file to the `uploadUrl` of a new import, which then starts.

        The URL is signed, so the API key is not sent. Raise `IdrError` if the file is refused.
        """
        if own := own_path(upload_url):
            upload_url = self.url + own
        answer = self.send("PUT", upload_url, content=file)
        if not answer.is_success:
            raise IdrError(f"The upload was refused with {answer.status_code}: {answer.text[:300]}")

    def download(self, download_url: str, out: IO[bytes]) -> None:
        """Write the file at a finished job's `downloadUrl` to `out`, a block at a time.

        The URL is signed, so the API key is not sent. Raise `IdrError` if the URL is refused.
        """
        if own := own_path(download_url):
            download_url = self.url + own
        try:
            with self._http.stream("GET", download_url) as answer:
                if not answer.is_success:
                    raise IdrError(f"The download was refused with {answer.status_code}.")
                out.writelines(answer.iter_bytes())
        except httpx.RequestError as error:
            raise _unreachable(error) from None

    def wait(self, path: str, seconds: float = float("inf")) -> Document:
        """Poll the job at `path`, such as `/admin/jobs/{id}`, until it ends, and return it.

        Check its `status`. A job that failed raises no error, and once `seconds` have passed the
        job is returned even if it is still `waiting` or `running`.
        """
        give_up, pause = time.monotonic() + seconds, 0.05
        while True:
            job: Document = self.call("GET", path)
            if job["status"] not in _UNFINISHED or time.monotonic() >= give_up:
                return job
            time.sleep(pause)
            pause = min(pause * 1.5, 2)

    def problems(self, path: str, page: Document) -> Iterator[Problem]:
        """Yield every error and warning of the job at `path`.

        `page` is the job as `wait` or `call` returned it, which holds the first of them. Further
        pages are fetched as they are needed.
        """
        yield from page["problems"]
        while page["nextCursor"] is not None:
            page = self.call("GET", path, params={"cursor": page["nextCursor"]})
            yield from page["problems"]


def own_path(upload_url: str) -> str:
    """Return the path and query of a file's URL if `idr serve` handles it, or "" if S3 does.

    Behind a proxy, `idr serve` may not know its own name, so the client sends such a request to its
    own `url` instead.
    """
    match = re.search(r"/admin/(imports/\w+/file\?|files/).*", upload_url)
    return match[0] if match else ""


def _unreachable(error: httpx.RequestError) -> Unreachable:
    host = error.request.url.netloc.decode()  # the rest may hold a signature
    return Unreachable(f"{host} did not answer: {str(error) or 'timed out'}.")


def _error(answer: httpx.Response) -> IdrError:
    """Return the error that a failed response stands for."""
    try:
        problem = answer.json()
        detail = problem["detail"]
        faults = [Fault(item["field"], item["message"]) for item in problem.get("errors", ())]
    except (ValueError, KeyError, TypeError):  # a gateway's or a proxy's own answer
        detail, faults = f"The server answered {answer.status_code} {answer.reason_phrase}.", []
    if faults:
        return InvalidInput(faults)
    is_temporary = answer.status_code >= 500 or answer.status_code == 429
    return _ERRORS.get(answer.status_code, StorageError if is_temporary else IdrError)(detail)
