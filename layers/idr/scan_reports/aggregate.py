"""Adds the scans in the inbox to each day's totals.

An object leaves the inbox only when all its scans are counted, and a day knows the scans that it
has counted. So a run may be repeated, overlapped or killed, and a line may be any age.
"""

import time
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from idr import observability
from idr.errors import StorageError
from idr.scan_reports import inbox, scan_counts
from idr.scan_reports.daily_totals import Day
from idr.scan_reports.scan_counts import CountedScan, Tags
from idr.stores import Store

_BATCH_SCANS = 500_000  # what bounds memory
_BATCH_OBJECTS = 5000
_AT_ONCE = 8

_Days = set[tuple[str, str]]  # each a namespace and a date


class Added(NamedTuple):
    """How many scans were newly counted, and a message for each day that failed."""

    scans: int
    failures: list[str]  # such a day's lines stay in the inbox for the next run


class Batch:
    """Scans in memory that wait to be counted, by namespace and day."""

    def __init__(self) -> None:
        self.size = 0
        self.failed: _Days = set()
        self._days: dict[tuple[str, str], dict[int, dict[int, tuple[str, Tags]]]] = {}

    def add(self, scan: CountedScan) -> None:
        """Add a scan to the batch."""
        slots = self._days.setdefault((scan.namespace, scan.day), {})
        slots.setdefault(scan.slot, {})[scan.id] = scan.name, scan.tags
        self.size += 1

    def save(self, store: Store, *, is_sample: bool = False) -> Added:
        """Add the batch to the stored totals. A day that fails does not hold up the others."""
        scans, failures = 0, []
        for (namespace, date), by_slot in self._days.items():
            try:
                scans += Day(store, namespace, date, is_sample).count(by_slot)
            except StorageError as error:
                self.failed.add((namespace, date))
                failures.append(f"{namespace}: {error}")
        return Added(scans, failures)


def add_up(store: Store, seconds: float = float("inf")) -> Added:
    """Count the scans in the inbox, and empty it. No batch is begun after `seconds`."""
    end, waiting = time.monotonic() + seconds, store.keys(inbox.PREFIX)
    scans, failures = 0, list[str]()
    while True:
        batch, objects = _next_batch(store, waiting, end)
        added = batch.save(store)
        scans, failures = scans + added.scans, failures + added.failures
        store.map(store.delete, [key for key, days in objects.items() if not days & batch.failed])
        del batch  # before the next is gathered
        if not objects or time.monotonic() >= end:
            return Added(scans, list(dict.fromkeys(failures)))


def _next_batch(store: Store, waiting: Iterator[str], end: float) -> tuple[Batch, dict[str, _Days]]:
    """Read objects until a batch is full. Return it, and the days of each object's scans."""
    batch, objects = Batch(), {}
    while keys := list(islice(waiting, _AT_ONCE)):
        for key, stored in zip(keys, store.map(store.get, keys), strict=True):
            # One that has gone was counted by another run.
            objects[key] = _read_object(store, key, stored.body, batch) if stored else set()
        if batch.size >= _BATCH_SCANS or len(objects) >= _BATCH_OBJECTS or time.monotonic() >= end:
            break
    return batch, objects


def _read_object(store: Store, key: str, body: bytes, batch: Batch) -> _Days:
    """Add an object's scans to the batch, and return their days. Copy it aside if it is damaged."""
    days = set()
    try:
        for scan in filter(None, map(scan_counts.parse, inbox.read_scans(body))):
            batch.add(scan)
            days.add((scan.namespace, scan.day))
    except ValueError as error:
        aside = inbox.UNREAD + key.removeprefix(inbox.PREFIX)
        store.put(aside, body)
        observability.logger.error("Scans could not be read", key=aside, cause=str(error))
    return days
