"""A run's file as a job: a CSV of `serial` and `url`, of which each chunk writes some rows."""

import csv
import io
import tempfile

from idr.jobs import outputs, runner
from idr.jobs.job import Job
from idr.labels import printed_urls
from idr.registry import Registry
from idr.services import run_refs
from idr.services.api_keys import require_still_valid

CHUNK_SERIALS = 100_000


def _plan(_: Registry, job: Job) -> None:
    count = job.document["options"]["count"]
    job.plan([min(CHUNK_SERIALS, count - start) for start in range(0, count, CHUNK_SERIALS)])


def _write_rows(registry: Registry, job: Job, number: int) -> None:
    namespace, chunks = job.document["options"]["namespace"], job.document["chunks"]
    scheme, run = run_refs.stored_run(registry, job.caller, job.details["run"], namespace)
    url = printed_urls.of_run(registry, scheme, run, job.details["base"])
    first = sum(chunks[:number]) + 1
    serials = map(run.serial, range(first, first + chunks[number]))
    with io.TextIOWrapper(tempfile.TemporaryFile(), "utf-8", newline="") as text:
        rows = csv.writer(text)
        rows.writerows([("serial", "url")] if number == 0 else [])
        rows.writerows((serial, url(serial)) for serial in serials)
        text.flush()
        part = outputs.keep_part(registry, job, text.buffer, chunks[number])
    job.count_chunk(number, {"included": chunks[number]}, [], part=part)


def _join(registry: Registry, job: Job) -> None:
    outputs.finish_by_joining(registry, job, outputs.parts(job))


STEPS = runner.Steps(_plan, _write_rows, _join).guarded(require_still_valid)
