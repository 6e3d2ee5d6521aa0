"""The file that a job ends in, and the parts that its chunks write towards it.

Every attempt writes under a new name, and the job stores the name of the one that counts. So a step
that runs twice never changes what another is reading.
"""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from idr import clock
from idr.domain import Document
from idr.errors import NotFound
from idr.jobs.job import Job
from idr.jobs.outputs_interface import Outputs, Part
from idr.registry import Registry


def place_for(registry: Registry) -> Outputs:
    """Return where jobs' files are kept: where `idr serve` has them, or the imports bucket."""
    local: Outputs | None = getattr(registry.uploads, "outputs", None)
    if local:
        return local
    if not registry.settings.imports_bucket:
        raise NotFound(
            "This resolver has no imports bucket to keep a job's file in, as under `sam local`."
            " Run `idr export` or `idr labels` on its store, or use `idr serve`."
        )
    from idr.jobs import bucket_outputs

    return bucket_outputs.from_settings(registry.settings)


def filename(subject: str, namespaces: Sequence[str], suffix: str) -> str:
    """Return a name such as `export-gs1-2026-01-31.csv`, safe in a header, a URL or on a disk."""
    namespace = re.findall("[A-Za-z0-9]+", namespaces[0])[:8] if len(namespaces) == 1 else []
    return "-".join([subject, *namespace, clock.timestamp()[:10]]) + f".{suffix}"


def keep_part(registry: Registry, job: Job, file: IO[bytes], rows: int = 0) -> Part:
    """Store a file as a new part of the job's."""
    part = Part(f"{job.id}/parts/{_attempt()}", file.seek(0, os.SEEK_END), rows)
    place_for(registry).keep(part.name, file)
    return part


def parts(job: Job) -> list[Part]:
    """Return the parts that the chunks wrote, in their order."""
    return [Part(*job.document["parts"][str(n)]) for n in range(len(job.document["chunks"]))]


@contextmanager
def open_part(registry: Registry, part: Part) -> Iterator[IO[bytes]]:
    """Open a temporary copy of a part for reading."""
    with tempfile.TemporaryFile() as file:
        place_for(registry).fetch(part.name, file)
        file.seek(0)
        yield file


@contextmanager
def open_output(registry: Registry, job: Job) -> Iterator[IO[bytes]]:
    """Open a temporary file, which becomes the job's file when the `with` block ends."""
    name = _new_name(job)
    with tempfile.TemporaryFile() as file:
        yield file
        size = file.seek(0, os.SEEK_END)
        place_for(registry).keep(name, file)
    _finish(registry, job, {"name": name, "bytes": size})


def finish_by_joining(registry: Registry, job: Job, joined: Sequence[Part]) -> None:
    """Make the job's file from these parts, end to end."""
    name = _new_name(job)
    place_for(registry).join(name, joined)
    _finish(registry, job, {"name": name, "bytes": sum(part.size for part in joined)})


def _finish(registry: Registry, job: Job, output: Document) -> None:
    job.finish(output)
    place_for(registry).drop_parts(job.id)


def _new_name(job: Job) -> str:
    return f"{job.id}/{_attempt()}/{job.file}"


def _attempt() -> str:
    return os.urandom(6).hex()
