"""Running a job: the steps that the Lambda functions and `idr serve` share."""

from collections.abc import Callable
from itertools import islice
from pathlib import Path

from idr import observability
from idr.errors import DamagedObject, FileRefused, Unauthorized
from idr.imports.chunking.split import Chunk, InputFile, split
from idr.imports.job import ImportJob, new_id
from idr.imports.report import Report
from idr.imports.rows import ImportContext
from idr.imports.write.writer import Writer
from idr.registry import Registry
from idr.services import api_keys

_KEPT_AT_ONCE = 8
_PROBLEMS_KEPT = 2000


def read(
    registry: Registry, job: ImportJob, path: Path, keep: Callable[[str, int, Chunk], None]
) -> None:
    """Split the job's file, hand each chunk to `keep`, and record the plan or the refusal.

    `keep` also gets a name for this attempt, since a duplicate event may be making its own.
    """
    reading = ImportContext(registry, job.options)
    attempt = new_id()
    sizes: list[int] = []
    try:
        api_keys.require_still_valid(registry, job.caller)
        inputs = [InputFile(path, job.document["file"])]
        with split(reading, job.caller, inputs, import_id=job.id) as parts:
            numbered = enumerate(parts.chunks)
            # Several at once: one by one, a large file would spend its time waiting on S3.
            while batch := list(islice(numbered, _KEPT_AT_ONCE)):
                registry.store.map(lambda item: keep(attempt, *item), batch)
                sizes += [chunk.rows for _, chunk in batch]
    except (FileRefused, DamagedObject, Unauthorized) as error:
        job.end_early("refused", str(error), reading.preview)
    else:
        job.plan(
            sizes,
            attempt=attempt,
            remarks=parts.remarks,
            preview=reading.preview,
            columns=reading.columns(),
        )


def write(
    registry: Registry,
    job: ImportJob,
    number: int,
    chunk: Chunk,
    is_current: Callable[[], bool] = lambda: True,
) -> None:
    answers: list[bool] = []

    def ask() -> bool:
        answers.append(all(answers) and is_current())
        return answers[-1]

    report = Report()
    report.add(
        Writer(registry, job.options, job.author, job.caller).write(chunk, ask), chunk.sources
    )
    job.finish_chunk(number, report, is_superseded=not all(answers))
    for outcome, rows in report.counts.items() if not job.options.dry_run else ():
        observability.count("ImportRows", rows, outcome=outcome)


def record(job: ImportJob, report: Report) -> None:
    """Keep the report of an import that ran elsewhere, so that it is listed with the others."""
    errors_first = sorted(report.problems, key=lambda problem: problem["severity"] != "error")
    job.plan([report.counts.total()], columns=report.columns)
    counts = {**report.counts, "retired": report.retired}
    left = len(errors_first[_PROBLEMS_KEPT:]) + report.omitted
    message = f"Only the command's own report has the other {left:,} problems." if left else None
    job.count_chunk(0, counts, errors_first[:_PROBLEMS_KEPT], message=message)
