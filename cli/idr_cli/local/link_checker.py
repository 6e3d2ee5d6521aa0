"""Link checks under `idr serve`: a thread stands in for the function and its schedule."""

import os
import queue
import threading
import time
from contextlib import suppress

from idr.errors import IdrError
from idr.link_checks import on_request, requested_run, runner
from idr.observability import logger
from idr.registry import Registry

_SCHEDULE_SECONDS = 3600
_SCHEDULED_RUN_SECONDS = 300  # a request waits for it, and must not be taken for dead meanwhile


class LocalLinkChecker:
    """Checks a namespace's links when it is asked to, and every hour those that are due."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._dependencies = runner.real_dependencies(registry, os.environ)
        self._asked: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._due_at = time.monotonic() + _SCHEDULE_SECONDS

    def start(self) -> None:
        """Start the thread."""
        threading.Thread(target=self._work, daemon=True).start()

    def resume(self) -> None:
        """Queue the checks that an earlier server left unfinished."""
        for namespace in self._registry.schemes.namespaces():
            if (on_request.latest(self._registry, namespace) or {}).get("status") == "running":
                self.submit(namespace)

    def submit(self, namespace: str) -> None:
        """Queue a check of all of a namespace's links."""
        self._asked.put(namespace)

    def check_once(self, wait_seconds: float = _SCHEDULE_SECONDS) -> None:
        """Wait for a request or for the schedule, and make the checks that it calls for."""
        try:
            namespace = self._asked.get(timeout=wait_seconds)
        except queue.Empty:
            self._due_at = time.monotonic() + _SCHEDULE_SECONDS
            schemes = self._registry.schemes.all()
            runner.run(self._registry, schemes, self._dependencies, _SCHEDULED_RUN_SECONDS)
        else:
            requested_run.run(self._registry, namespace, self._dependencies)

    def _work(self) -> None:
        with suppress(IdrError):  # such a run then counts as dead after a while
            self.resume()
        while True:
            try:
                self.check_once(max(self._due_at - time.monotonic(), 0))
            except Exception:
                logger.exception("Links were not checked")
