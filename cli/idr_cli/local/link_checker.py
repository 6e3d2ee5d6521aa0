"""Link checks under `idr serve`: a thread stands in for the function and its schedule."""

import os
import queue
import threading

from idr.link_checks import on_request, runner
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

    def start(self) -> None:
        """Start the thread."""
        threading.Thread(target=self._work, daemon=True).start()

    def submit(self, namespace: str) -> None:
        """Queue a check of all of a namespace's links."""
        self._asked.put(namespace)

    def check_once(self, wait_seconds: float = _SCHEDULE_SECONDS) -> None:
        """Wait for a request or for the schedule, and make the checks that it calls for."""
        try:
            namespace = self._asked.get(timeout=wait_seconds)
        except queue.Empty:
            schemes = self._registry.schemes.all()
            runner.run(self._registry, schemes, self._dependencies, _SCHEDULED_RUN_SECONDS)
        else:
            on_request.run(self._registry, namespace, self._dependencies)

    def _work(self) -> None:
        while True:
            try:
                self.check_once()
            except Exception:
                logger.exception("Links were not checked")
