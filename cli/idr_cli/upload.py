"""Imports files into a deployed resolver, as one job."""

import base64
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

import click

from idr.domain import Document
from idr.errors import FileRefused, StorageError
from idr.imports.models import ImportOptions
from idr.imports.report import OUTCOMES, in_file_order

if TYPE_CHECKING:
    from idr_cli.client import Client

_REPORTED = ("id", "rows", *OUTCOMES, "retired", "columns")


class UploadedImport:
    """`idr import --url`. It has the methods of `StoreImport`, and gives the same report."""

    def __init__(self, client: "Client", options: ImportOptions) -> None:
        self._client = client
        self._options = options.model_dump(by_alias=True, exclude_defaults=True)
        self._job: Document = {}

    def run(self, files: tuple[Path, ...]) -> Document:
        """Upload the files, wait for their import to end, and return the report."""
        client = self._client
        with _as_one_file(files) as (name, file):
            started = client.call("POST", "/admin/imports", json=self._options | {"filename": name})
            client.upload(started["uploadUrl"], file)
        click.echo(f"Uploaded as the import {started['id']}.", err=True)
        self._job = job = client.wait(path := f"/admin/imports/{started['id']}")
        if job["status"] != "done":
            raise (FileRefused if job["status"] == "refused" else StorageError)(job["message"])
        problems = in_file_order(list(client.problems(path, job)))
        effects = {"stopped": job.get("stopped", 0), "effects": job.get("effects", [])}
        rest = {"fileRows": job.get("fileRows", job["rows"]), "problems": problems}
        return {name: job[name] for name in _REPORTED} | effects | rest

    def columns(self) -> list[Document]:
        """Return what became of each column, even if the file was then refused."""
        return list(self._job["columns"])

    def save_refused(self, out: IO[bytes], kind: str) -> tuple[int, bool]:
        """Write the refused rows. Return how many there are, and whether some are missing."""
        path = f"/admin/imports/{self._job['id']}/refused"
        answer = self._client.call("GET", path, params={"format": kind})
        out.write(base64.b64decode(answer["content"]))
        return answer["rows"], answer["nextCursor"] is not None


@contextmanager
def _as_one_file(files: tuple[Path, ...]) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield the name and content of the one file, or of a ZIP archive of several.

    In one import, the rows of a record meet, and one undo takes back all the files.
    """
    if len(files) == 1:
        with files[0].open("rb") as file:
            yield _file_name(files[0]), file
        return
    with tempfile.TemporaryFile() as packed:
        with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
            for number, path in enumerate(files, 1):
                archive.write(path, f"{number}/{_file_name(path)}")
        packed.seek(0)
        yield "files.zip", packed


def _file_name(path: Path) -> str:
    """Return the last 200 characters of the file's name, as valid Unicode."""
    return path.name.encode(errors="replace").decode()[-200:]
