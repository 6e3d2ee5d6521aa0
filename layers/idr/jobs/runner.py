"""Handing a job to whatever does long work here: SQS, a thread, or the caller itself."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from idr.domain import Caller
from idr.errors import Forbidden, InvalidInput, NotFound, Unauthorized
from idr.jobs import queue
from idr.jobs.job import Job
from idr.jobs.kinds import KINDS
from idr.registry import Registry


class Steps(NamedTuple):
    """What one kind of job does. Each step must be safe to run twice.

    `plan` ends in `Job.plan`; one that returns before then is called again, with a worker's whole
    time. `run` ends in `Job.count_chunk`. `finish` follows the last chunk, and makes the file.
    """

    plan: Callable[[Registry, Job], None]
    run: Callable[[Registry, Job, int], None]
    finish: Callable[[Registry, Job], None] | None = None

    def guarded(self, check: Callable[[Registry, Caller], None]) -> "Steps":
        """Return these steps with a check of the caller before each.

        A refusal ends the job, since no later step would pass.
        """

        def guard(step: Callable[..., None]) -> Callable[..., None]:
            def attempt(registry: Registry, job: Job, *number: int) -> None:
                try:
                    if job.state != "failed":
                        check(registry, job.caller)
                        step(registry, job, *number)
                except (Forbidden, InvalidInput, NotFound, Unauthorized) as refusal:
                    job.stop(str(refusal))

            return attempt

        return Steps(guard(self.plan), guard(self.run), self.finish and guard(self.finish))


def submit(registry: Registry, job: Job, steps: Steps, *, is_quick: bool = False) -> None:
    """Start a job on the local worker or the queue. With neither, or if `is_quick`, do it here."""
    job.start()
    if registry.worker and not is_quick:
        job.update(isQueued=True)
        registry.worker.submit(job.id)
    elif registry.settings.import_queue_url and not is_quick:
        queue.send_job(registry.settings.import_queue_url, job)
    else:
        complete(registry, job, steps)


def complete(registry: Registry, job: Job, steps: Steps) -> None:
    """Do all that is left of the job, here."""
    while job.state == "reading":
        steps.plan(registry, job)
    for number in job.pending:
        steps.run(registry, job, number)
    finish(registry, job, steps)


def plan(registry: Registry, job: Job, steps: Steps) -> None:
    """Run the `plan` step, if the job still needs it."""
    if job.state == "reading":
        steps.plan(registry, job)


def finish(registry: Registry, job: Job, steps: Steps) -> None:
    """Run the `finish` step, if the job has one and is ready for it."""
    if steps.finish and job.is_ready_to_finish:
        steps.finish(registry, job)


def give_up(job: Job, message: str) -> None:
    """Mark a job as failed, at whatever stage it has reached."""
    job.end_early("failed", message)
    if job.makes_file:
        job.stop(message)
    if job.pending:
        job.mark_sent(job.pending, is_queued=False)


def steps_of(job: Job) -> Steps:
    """Load the steps of a job's kind."""
    steps: Steps = import_module(KINDS[job.kind].module).STEPS
    return steps
