"""Scans under `idr serve`: a thread stands in for the subscription, Firehose and the schedule."""

import signal
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from idr.domain.documents import Document
from idr.observability import logger
from idr.registry import Registry
from idr.scan_reports import aggregate, inbox
from idr.stores import Store

_SECONDS = 3
_LONGEST_PAUSE = 300
_MAX_HELD = 500_000  # while the store is down; then the oldest are let go


@contextmanager
def counting_scans(registry: Registry) -> Iterator[None]:
    """Count the scans that are answered inside the block. Call it on the main thread."""
    if not registry.settings.scan_reports:
        yield
        return
    counter = _Counter(registry.store)
    registry.scan_sink = counter.held.append
    threading.Thread(target=counter.work, daemon=True).start()

    def terminate(*_: object) -> None:
        # uvicorn sends the signal again once it has stopped, and then no `finally` would run.
        counter.finish()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)

    signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        counter.finish()


class _Counter:
    def __init__(self, store: Store) -> None:
        self.held: deque[Document] = deque(maxlen=_MAX_HELD)
        self._store = store
        self._has_work = True  # an earlier run may have left some
        self._turn = threading.Lock()
        self._stopped = threading.Event()

    def work(self) -> None:
        pause = 0
        while not self._stopped.wait(pause):
            is_done = self._count()
            pause = _SECONDS if is_done else min(max(pause * 2, _SECONDS), _LONGEST_PAUSE)

    def finish(self) -> None:
        self._stopped.set()
        if self.held or self._turn.locked():
            self._count()

    def _count(self) -> bool:
        with self._turn:
            try:
                self._deliver()
                failures = aggregate.add_up(self._store).failures if self._has_work else []
            except Exception:
                logger.exception("Scans could not be counted yet")
                return False
            for failure in failures:
                logger.error("Some scans wait in the inbox", cause=failure)
            self._has_work = False  # they are tried again with the next scan
            return True

    def _deliver(self) -> None:
        if scans := [self.held.popleft() for _ in range(len(self.held))]:
            self._has_work = True
            try:
                inbox.put(self._store, scans)
            except Exception:
                self.held.extend(scans)
                raise
