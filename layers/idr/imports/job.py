"""The steps of an import: read its file into chunks, and then write each chunk.

On AWS, an S3 event calls `read_file` and each SQS message calls `write_chunk`. `idr serve` calls
both on a thread. `idr import` uses the `Importer` directly, and keeps no chunk.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path

from idr import observability
from idr.errors import DamagedObject, FileRefused, Unauthorized
from idr.imports.chunking.split import Chunk, ChunkedInput, InputFile, split
from idr.imports.report import Report
from idr.imports.rows import ImportContext
from idr.imports.stored_job import ImportJob
from idr.imports.write.writer import Writer
from idr.jobs.job import Job, new_id
from idr.jobs.runner import Steps
from idr.registry import Registry
from idr.services import api_keys

_STORED_AT_ONCE = 8
_PROBLEMS_KEPT = 2000

_Check = Callable[[], bool]
_StoreChunk = Callable[[str, int, Chunk], None]  # takes an attempt's name, a number and its chunk


class Importer:
    """Runs an import, or one step of it, and counts what became of the rows in `report`."""

    def __init__(self, registry: Registry, job: ImportJob) -> None:
        self.job, self.report = job, Report()
        self.context = ImportContext(registry, job.options)
        self._writer = Writer(registry, job.options, job.author, job.caller)

    def read(
        self, files: Sequence[InputFile], on_rows: Callable[[int], None] = lambda _: None
    ) -> AbstractContextManager[ChunkedInput]:
        """Call `split` on the files, for this import's caller and options."""
        return split(self.context, self.job.caller, files, on_rows, self.job.id)

    def write(self, chunk: Chunk, is_current: _Check = lambda: True) -> None:
        """Write a chunk's rows to their records. Once `is_current` says no, skip the rest."""
        self.report.add(self._writer.write(chunk, is_current), chunk.sources)


def read_file(registry: Registry, job: ImportJob, path: Path, store_chunk: _StoreChunk) -> None:
    """Read the job's file, store its chunks, and record the plan or the refusal.

    `store_chunk` also gets a name for this attempt, as a duplicate event may make its own.
    """
    importer, attempt = Importer(registry, job), new_id()
    sizes: list[int] = []
    try:
        api_keys.require_still_valid(registry, job.caller)
        with importer.read([InputFile(path, job.file)]) as chunked:
            numbered = enumerate(chunked.chunks)
            # Several at once: one by one, a large file would spend its time waiting on S3.
            while batch := list(islice(numbered, _STORED_AT_ONCE)):
                registry.store.map(lambda item: store_chunk(attempt, *item), batch)
                sizes += [chunk.rows for _, chunk in batch]
    except (FileRefused, DamagedObject, Unauthorized) as error:
        job.end_early("refused", str(error), importer.context.preview)
    else:
        context = importer.context
        read = {
            "preview": context.preview,
            "columns": context.columns(),
            "fileRows": context.file_rows,
        }
        job.plan(sizes, attempt=attempt, remarks=chunked.warnings, **read)


def write_chunk(
    registry: Registry, job: ImportJob, number: int, chunk: Chunk, is_current: _Check = lambda: True
) -> None:
    """Write one chunk, and add its counts and problems to the job.

    `is_current` says whether the job's file is still the latest upload under its name.
    """
    try:
        api_keys.require_still_valid(registry, job.caller)
    except Unauthorized as refusal:
        job.stop(str(refusal))
        return
    importer, is_superseded = Importer(registry, job), False

    def is_still_current() -> bool:
        nonlocal is_superseded
        is_superseded = is_superseded or not is_current()
        return not is_superseded

    importer.write(chunk, is_still_current)
    job.finish_chunk(number, importer.report, is_superseded=is_superseded)
    for outcome, rows in importer.report.counts.items() if not job.options.dry_run else ():
        observability.count("ImportRows", rows, outcome=outcome)


def _write_from_bucket(registry: Registry, job: Job, number: int) -> None:
    from idr.imports import bucket  # only a worker on AWS needs it

    imports, details = bucket.from_settings(registry.settings), job.details
    if (chunk := imports.chunk(details["attempt"], number)) is None:
        job.fail_chunk(number)  # it outlived the bucket's expiry rule
        return
    import_job, key, etag = ImportJob(registry.store, details), details["key"], details["etag"]
    write_chunk(registry, import_job, number, chunk, lambda: not imports.is_overwritten(key, etag))
    job.document = import_job.document


def save_report(job: ImportJob, report: Report) -> None:
    """Keep the report of an import that ran elsewhere, so that it is listed with the others."""
    errors_first = sorted(report.problems, key=lambda problem: problem["severity"] != "error")
    job.plan([report.counts.total()], columns=report.columns, fileRows=report.file_rows)
    rest = len(errors_first[_PROBLEMS_KEPT:]) + report.omitted
    message = f"Only the command's own report has the other {rest:,} problems." if rest else None
    kept = errors_first[:_PROBLEMS_KEPT]
    job.count_chunk(0, report.job_counts, kept, message=message, effects=report.effects)


STEPS = Steps(plan=lambda *_: None, run=_write_from_bucket)  # the upload's own event plans it
