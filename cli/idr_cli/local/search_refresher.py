"""Search indexes under `idr serve`: a thread stands in for the schedule that refreshes them."""

import math
import queue
import threading

from idr.jobs.job import Job
from idr.observability import logger
from idr.registry import Registry
from idr.search import schedule


class SearchRefresher:
    """Refreshes search indexes when a job ends, and whenever a pause passes without one."""

    def __init__(self, registry: Registry, pause_seconds: float = 60) -> None:
        self._registry = registry
        self._pause_seconds = pause_seconds
        self._ended: queue.SimpleQueue[str] = queue.SimpleQueue()

    def start(self) -> None:
        """Start the thread."""
        threading.Thread(target=self._work, daemon=True).start()

    def after(self, job_id: str) -> None:
        """Tell the thread that this job has ended."""
        self._ended.put(job_id)

    def refresh_once(self) -> None:
        """Wait for a job to end or for the pause to pass, and refresh what that calls for."""
        try:
            job_id = self._ended.get(timeout=self._pause_seconds)
        except queue.Empty:
            schedule.refresh_due(self._registry, math.inf)
        else:
            schedule.after_job(self._registry, Job.find(self._registry.store, job_id), math.inf)

    def _work(self) -> None:
        while True:
            try:
                self.refresh_once()
            except Exception:
                logger.exception("Catalogues were not refreshed")
