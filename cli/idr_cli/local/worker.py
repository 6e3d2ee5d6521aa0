"""Jobs under `idr serve`: a thread stands in for the queue and its workers."""

import queue
import threading
from collections.abc import Callable

from idr.errors import DamagedObject, IdrError, ReadOnly, StorageError
from idr.jobs import runner
from idr.jobs.job import Job
from idr.observability import logger
from idr.registry import Registry

_RETRY_SECONDS = 10.0
_RESUMED = 100  # how many of the latest jobs are looked at


class LocalWorker:
    """Does jobs one at a time on a thread, and calls `on_end` with the id of each that ends."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._waiting: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.on_end: Callable[[str], None] = lambda _: None

    def start(self) -> None:
        """Start the thread, which first finishes the jobs of an earlier run."""
        threading.Thread(target=self._work, daemon=True).start()

    def submit(self, job_id: str) -> None:
        """Queue a job."""
        self._waiting.put(job_id)

    def drain(self) -> None:
        """Do the waiting jobs on the calling thread, for when `start` was not called."""
        while not self._waiting.empty():
            self._process(self._waiting.get())

    def _work(self) -> None:
        self._resume()
        while job_id := self._waiting.get():
            self._process(job_id)

    def _resume(self) -> None:
        """Finish the jobs that an earlier run left running, oldest first."""
        try:
            latest, _ = Job.newest_first(self._registry.store, "", _RESUMED, _is_ours)
            for job in reversed(latest):
                if job.summary()["status"] == "running":
                    self._process(job.id)
        except IdrError:
            logger.exception("Unfinished jobs could not be listed")

    def _process(self, job_id: str) -> None:
        """Do one job to its end, or mark it as failed. Then call `on_end`."""
        try:
            job = Job.find(self._registry.store, job_id)
            runner.complete(self._registry, job, runner.steps_of(job))
        except Exception:
            logger.exception("A job stopped", id=job_id)
            if not self._give_up(job_id, "It stopped. The server's log has the cause."):
                return
        self.on_end(job_id)

    def _give_up(self, job_id: str, message: str) -> bool:
        """Mark a job as failed. If the store is down, queue it for later and return False."""
        try:
            runner.give_up(Job.find(self._registry.store, job_id), message)
        except IdrError as error:
            logger.exception("A job could not be marked as failed", id=job_id)
            if isinstance(error, StorageError) and not isinstance(error, DamagedObject | ReadOnly):
                timer = threading.Timer(_RETRY_SECONDS, self.submit, [job_id])
                timer.daemon = True
                timer.start()
                return False
        return True


def _is_ours(kind: str) -> bool:
    return kind != "import"  # `LocalUploads` does those
