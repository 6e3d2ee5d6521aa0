"""The file that a job ends in, and the parts that its chunks write towards it.

Every attempt writes under a new name, and the job notes the one that stands. So a step that runs
twice never changes what another is reading.
"""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from idr import clock
from idr.domain.documents import Document
from idr.errors import NotFound
from idr.jobs.job import Job
from idr.jobs.output_files import Outputs, Part
from idr.registry import Registry


def of(registry: Registry) -> Outputs:
    """An inbox that stands in for the imports bucket has a place for outputs too."""
    local: Outputs | None = getattr(registry.uploads, "outputs", None)
    if local:
        return local
    if not registry.settings.imports_bucket:
        raise NotFound("This resolver has no imports bucket to keep a job's file in.")
    from idr.jobs import bucket_outputs

    return bucket_outputs.of(registry.settings)


def filename(subject: str, namespaces: Sequence[str], suffix: str) -> str:
    """One that is safe in a header, a URL and any file system."""
    namespace = re.findall("[A-Za-z0-9]+", namespaces[0])[:8] if len(namespaces) == 1 else []
    return "-".join([subject, *namespace, clock.timestamp()[:10]]) + f".{suffix}"


def keep_part(registry: Registry, job: Job, file: IO[bytes], rows: int = 0) -> Part:
    part = Part(f"{job.id}/parts/{_attempt()}", file.seek(0, os.SEEK_END), rows)
    of(registry).keep(part.name, file)
    return part


def parts(job: Job) -> list[Part]:
    """What the chunks wrote, in their order."""
    return [Part(*job.document["parts"][str(n)]) for n in range(len(job.document["chunks"]))]


@contextmanager
def opened(registry: Registry, part: Part) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as file:
        of(registry).fetch(part.name, file)
        file.seek(0)
        yield file


@contextmanager
def finishing(registry: Registry, job: Job) -> Iterator[IO[bytes]]:
    """What is written here becomes the job's file."""
    name = _new_name(job)
    with tempfile.TemporaryFile() as file:
        yield file
        size = file.seek(0, os.SEEK_END)
        of(registry).keep(name, file)
    _finish(registry, job, {"name": name, "bytes": size})


def finish_by_joining(registry: Registry, job: Job, joined: Sequence[Part]) -> None:
    name = _new_name(job)
    of(registry).join(name, joined)
    _finish(registry, job, {"name": name, "bytes": sum(part.size for part in joined)})


def _finish(registry: Registry, job: Job, output: Document) -> None:
    job.finish(output)
    of(registry).drop_parts(job.id)


def _new_name(job: Job) -> str:
    return f"{job.id}/{_attempt()}/{job.file}"


def _attempt() -> str:
    return os.urandom(6).hex()
