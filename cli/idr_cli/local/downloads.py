"""Downloads under `idr serve`: a folder stands in for the imports bucket's `outputs/`."""

import os
import re
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from idr.domain import documents
from idr.errors import StorageError
from idr.jobs import outputs_interface
from idr.jobs.progress import FILES_KEPT
from idr_cli.local._signed_urls import is_valid, reached_at, signed_query

_ROUTE = "/admin/files/"
_PATH = re.compile(_ROUTE + r"[0-9a-f]{24}/[0-9a-f]+/\w[\w.-]*", re.ASCII)


class FileBody:
    """A response body that is read as it is sent, since an export can be larger than memory."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._size = path.stat().st_size

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[bytes]:
        with self._path.open("rb") as file:
            while block := file.read(256 * 1024):
                yield block


Download = tuple[int, list[tuple[str, str]], bytes | FileBody]


class LocalDownloads:
    """An `Outputs` that keeps files in a folder, and serves them at signed URLs."""

    def __init__(self, folder: Path, url: str, secret: str) -> None:
        self._folder = folder
        self._url = url
        self._secret = secret

    def keep(self, name: str, file: IO[bytes]) -> None:
        """Save a file under this name."""
        file.seek(0)
        with self._create(name) as out:
            shutil.copyfileobj(file, out)
            _sync(out)

    def fetch(self, name: str, out: IO[bytes]) -> None:
        """Copy a saved file to `out`."""
        with (self._folder / name).open("rb") as file:
            shutil.copyfileobj(file, out)

    def join(self, name: str, parts: Sequence[outputs_interface.Part]) -> None:
        """Save the parts, one after another, as one file."""
        with self._create(name) as out:
            for part in parts:
                self.fetch(part.name, out)
            _sync(out)

    def drop_parts(self, job_id: str) -> None:
        """Delete this job's parts, and all the files of jobs that have expired."""
        shutil.rmtree(self._folder / job_id / "parts", ignore_errors=True)
        for folder in self._folder.iterdir():
            with suppress(FileNotFoundError):
                if time.time() - folder.stat().st_mtime > FILES_KEPT.total_seconds():
                    shutil.rmtree(folder, ignore_errors=True)

    def download_url(self, name: str) -> str | None:
        """Return a signed URL for the file, or None if it is gone."""
        query = signed_query(self._secret, f"download {name}", outputs_interface.DOWNLOAD_SECONDS)
        url = f"{reached_at.get() or self._url}{_ROUTE}{name}?{query}"
        return None if self._body(name) is None else url

    def is_download(self, method: str, path: str) -> bool:
        """Return True if the request is one for `send`."""
        return method in ("GET", "HEAD") and _PATH.fullmatch(path) is not None

    def send(self, path: str, query: str) -> Download:
        """Answer a request for a download URL with the file, or with 403 or 404."""
        name = path.removeprefix(_ROUTE)
        if not is_valid(self._secret, f"download {name}", query):
            return _refusal(403, "This download URL is not valid, or has expired.")
        try:
            body = self._body(name)
        except StorageError as error:
            return _refusal(503, str(error))
        if body is None:
            return _refusal(404, "This file is no longer kept.")
        private = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
        return 200, [*(outputs_interface.headers(name) | private).items()], body

    def _body(self, name: str) -> FileBody | None:
        path = self._folder / name
        return FileBody(path) if path.is_file() else None

    def _create(self, name: str) -> IO[bytes]:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
        return (self._folder / name).open("wb")


def _sync(file: IO[bytes]) -> None:
    """Flush the file to disk: the job will call it complete, even after a power cut."""
    file.flush()
    os.fsync(file.fileno())


def _refusal(status: int, detail: str) -> Download:
    body = documents.dump({"status": status, "detail": detail})
    return status, [("Content-Type", "application/json")], body
