"""What any place that keeps jobs' files must offer: the imports bucket, or a local folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple, Protocol

DOWNLOAD_SECONDS = 900


_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "jsonl": "application/jsonl",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


class Part(NamedTuple):
    """A stored piece of a job's file: its name, its size in bytes, and how many rows it has."""

    name: str
    size: int
    rows: int = 0


class Outputs(Protocol):
    """A place for jobs' files, named `{job}/{attempt}/{filename}` or `{job}/parts/{attempt}`."""

    def keep(self, name: str, file: IO[bytes]) -> None:
        """Store a file under a name."""

    def fetch(self, name: str, out: IO[bytes]) -> None:
        """Copy a stored file into `out`."""

    def join(self, name: str, parts: Sequence[Part]) -> None:
        """Store the parts, end to end, as one file."""

    def drop_parts(self, job_id: str) -> None:
        """Remove a finished job's parts, or leave them to expire."""

    def download_url(self, name: str) -> str | None:
        """Return a URL for a file that needs no API key, or None if it is known to be gone."""


def headers(name: str) -> dict[str, str]:
    """Return the HTTP headers that make a browser save the file."""
    path = Path(name)
    return {
        "Content-Type": _MEDIA_TYPES.get(path.suffix[1:], "application/octet-stream"),
        "Content-Disposition": f'attachment; filename="{path.name}"',
    }
