"""Handling the work queue's messages, for every kind of job.

A message names a job, in its `import` member whatever the kind, and one `chunk` or none.
"""

from typing import Any

from idr.jobs import queue, runner
from idr.jobs.job import Job
from idr.registry import Registry
from idr.search import schedule


def enqueue(registry: Registry, job: Job) -> None:
    """Put a message on the queue for each of a job's pending chunks."""
    queue.send_chunks(registry.settings.import_queue_url, job)


def handle_message(registry: Registry, message: dict[str, Any]) -> None:
    """Run the message's chunk, or with no chunk plan or finish its job. Queue the next step."""
    job, number = Job.find(registry.store, message["import"]), message.get("chunk")
    if number is None:
        _advance(registry, job)
    elif number in job.pending:
        runner.steps_of(job).run(registry, job, number)
    # A message of its own gives the next step a worker's whole time. A chunk that comes again
    # sends it too, since its first run may have died just here.
    if job.is_ready_to_finish or (number is None and job.state == "reading"):
        queue.send_job(registry.settings.import_queue_url, job)
    if number is not None:
        schedule.after_job(registry, job)


def _advance(registry: Registry, job: Job) -> None:
    """Finish a job whose chunks are all done, or else plan it and queue its chunks."""
    if job.is_ready_to_finish:
        runner.finish(registry, job, runner.steps_of(job))
    else:
        runner.plan(registry, job, runner.steps_of(job))
        enqueue(registry, job)


def fail(registry: Registry, message: dict[str, Any]) -> None:
    """Mark the chunk of a dead-lettered message as failed. With no chunk, end its job."""
    job = Job.find(registry.store, message["import"])
    if "chunk" in message:
        job.fail_chunk(message["chunk"])
    elif job.is_ready_to_finish:
        job.stop("Its file could not be made in the time allowed.")
    else:
        job.end_early("failed", "It could not be planned in the time allowed.")
