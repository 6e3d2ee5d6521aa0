"""Scans under `idr serve`: a thread stands in for the log subscription and the schedule."""

import signal
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from idr.domain import Document
from idr.observability import logger
from idr.registry import Registry
from idr.scan_reports import aggregate, inbox
from idr.stores import Store

_PAUSE = 3  # seconds
_LONGEST_PAUSE = 300
_MAX_PENDING = 500_000  # while the store is down; then the oldest are dropped


@contextmanager
def counting_scans(registry: Registry) -> Iterator[None]:
    """Count the scans that are answered inside the block. Call it on the main thread."""
    if registry.settings.read_only or not registry.settings.scan_reports:
        yield
        return
    counter = _Counter(registry.store)
    registry.scan_sink = counter.pending.append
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
    """Collects scans in memory, and adds them to the stored totals in batches."""

    def __init__(self, store: Store) -> None:
        self.pending: deque[Document] = deque(maxlen=_MAX_PENDING)
        self._store = store
        self._has_work = True  # an earlier run may have left some
        self._lock = threading.Lock()
        self._stopped = threading.Event()

    def work(self) -> None:
        """Count every few seconds until `finish` is called. Wait longer after each failure."""
        pause = 0
        while not self._stopped.wait(pause):
            is_done = self._count()
            pause = _PAUSE if is_done else min(max(pause * 2, _PAUSE), _LONGEST_PAUSE)

    def finish(self) -> None:
        """Stop the thread, and count what is left."""
        self._stopped.set()
        if self.pending or self._lock.locked():
            self._count()

    def _count(self) -> bool:
        """Add the pending scans to the totals. Return False if that raised an error."""
        with self._lock:
            try:
                self._store_pending()
                failures = aggregate.add_up(self._store).failures if self._has_work else []
            except Exception:
                logger.exception("Scans could not be counted yet")
                return False
            for failure in failures:
                logger.error("Some scans wait in the inbox", cause=failure)
            self._has_work = False  # they are tried again with the next scan
            return True

    def _store_pending(self) -> None:
        if scans := [self.pending.popleft() for _ in range(len(self.pending))]:
            self._has_work = True
            try:
                inbox.put(self._store, scans)
            except Exception:
                self.pending.extend(scans)
                raise
