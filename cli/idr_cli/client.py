"""A client of the resolver's routes. Its transport is the network, or the handlers in process."""

import re
import time
from collections.abc import Iterator
from typing import IO, Any, Self

import httpx

from idr import __version__, errors
from idr.domain.documents import Document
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
    """No answer came at all."""


class Client:
    """Paths are relative to `url`, which may end in a stage. No redirect is followed."""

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
        """A keyed route's JSON, or None. A refusal is raised as the error that caused it."""
        return self.read(self.request(method, path, **options))

    def request(self, method: str, path: str, **options: Any) -> httpx.Response:
        """As `call`, for a caller that needs the status or the headers."""
        headers = {"Authorization": f"Bearer {self._key}", **options.pop("headers", {})}
        answer = self.send(method, self.url + path, headers=headers, **options)
        if not answer.is_success:
            raise _error(answer)
        return answer

    def read(self, answer: httpx.Response) -> Any:
        try:
            return answer.json() if answer.content else None
        except ValueError:
            raise IdrError(f"{self.url} did not answer with JSON. Is it a resolver?") from None

    def send(self, method: str, url: str, **options: Any) -> httpx.Response:
        """Any request, without the key, whatever its status. `options` are httpx's."""
        try:
            return self._http.request(method, url, **options)
        except httpx.RequestError as error:
            raise _unreachable(error) from None

    def upload(self, upload_url: str, file: bytes | IO[bytes]) -> None:
        if own := own_path(upload_url):
            upload_url = self.url + own
        answer = self.send("PUT", upload_url, content=file)
        if not answer.is_success:
            raise IdrError(f"The upload was refused with {answer.status_code}: {answer.text[:300]}")

    def download(self, download_url: str, out: IO[bytes]) -> None:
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
        """The job at this path, once it has ended or the time is up."""
        give_up, pause = time.monotonic() + seconds, 0.05
        while True:
            job: Document = self.call("GET", path)
            if job["status"] not in _UNFINISHED or time.monotonic() >= give_up:
                return job
            time.sleep(pause)
            pause = min(pause * 1.5, 2)

    def problems(self, path: str, page: Document) -> Iterator[Problem]:
        """Every problem of the job at this path, from its first page on."""
        yield from page["problems"]
        while page["nextCursor"] is not None:
            page = self.call("GET", path, params={"cursor": page["nextCursor"]})
            yield from page["problems"]


def own_path(upload_url: str) -> str:
    """`idr serve` takes and gives files itself, at an address that only its machine can reach."""
    match = re.search(r"/admin/(imports/\w+/file\?|files/).*", upload_url)
    return match[0] if match else ""


def _unreachable(error: httpx.RequestError) -> Unreachable:
    host = error.request.url.netloc.decode()  # the rest may hold a signature
    return Unreachable(f"{host} did not answer: {str(error) or 'timed out'}.")


def _error(answer: httpx.Response) -> IdrError:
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
