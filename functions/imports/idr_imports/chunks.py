"""Chunks on the queue. A message names its chunk, and the rows wait in the imports bucket."""

from typing import Any

from idr import work
from idr.imports import bucket, runner
from idr.imports.job import ImportJob
from idr.jobs import queue
from idr.jobs import runner as jobs
from idr.registry import Registry
from idr.search import schedule


def enqueue(registry: Registry, job: ImportJob) -> None:
    queue.send_chunks(registry.settings.import_queue_url, job)


def write(registry: Registry, message: dict[str, Any]) -> None:
    """A message with no chunk asks for its job to be planned, or finished."""
    job, number = ImportJob.find(registry.store, message["import"]), message.get("chunk")
    if number is None:
        _advance(registry, job)
    elif number in job.pending and job.kind == "import":
        _write_rows(registry, job, number)
    elif number in job.pending:
        work.kind_of(job).run(registry, job, number)
    # A message of its own gives the next step a worker's whole time. A chunk that comes again
    # sends it too, since its first run may have died just here.
    if job.is_ready_to_finish or (number is None and job.document["state"] == "reading"):
        queue.send_job(registry.settings.import_queue_url, job)
    if number is not None:
        schedule.after(registry, job)


def _advance(registry: Registry, job: ImportJob) -> None:
    if job.is_ready_to_finish:
        jobs.finish(registry, job, work.kind_of(job))
    else:
        jobs.plan(registry, job, work.kind_of(job))
        enqueue(registry, job)


def _write_rows(registry: Registry, job: ImportJob, number: int) -> None:
    imports = bucket.of(registry.settings)
    chunk = imports.chunk(job.document["attempt"], number)
    if chunk is None:
        job.fail_chunk(number)  # it outlived the bucket's expiry rule
        return
    key, etag = job.document["key"], job.document["etag"]
    runner.write(registry, job, number, chunk, lambda: not imports.is_overwritten(key, etag))


def fail(registry: Registry, message: dict[str, Any]) -> None:
    job = ImportJob.find(registry.store, message["import"])
    if "chunk" in message:
        job.fail_chunk(message["chunk"])
    elif job.is_ready_to_finish:
        job.stop("Its file could not be made in the time allowed.")
    else:
        job.end_early("failed", "It could not be planned in the time allowed.")
