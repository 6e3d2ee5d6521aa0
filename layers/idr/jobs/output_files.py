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
    name: str
    size: int
    rows: int = 0


class Outputs(Protocol):
    """Names are `{job}/{attempt}/{filename}`, or `{job}/parts/{attempt}`."""

    def keep(self, name: str, file: IO[bytes]) -> None: ...

    def fetch(self, name: str, out: IO[bytes]) -> None: ...

    def join(self, name: str, parts: Sequence[Part]) -> None: ...

    def drop_parts(self, job_id: str) -> None: ...

    def download_url(self, name: str) -> str | None:
        """None if the file is known to be gone."""


def headers(name: str) -> dict[str, str]:
    path = Path(name)
    return {
        "Content-Type": _MEDIA_TYPES.get(path.suffix[1:], "application/octet-stream"),
        "Content-Disposition": f'attachment; filename="{path.name}"',
    }
