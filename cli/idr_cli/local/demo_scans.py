"""A month of made-up scans for the demo. They are stored apart from real ones, as sample data."""

import random
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import partial

from idr.domain import Document, Identifier, Record
from idr.registry import Registry
from idr.scan_reports import date_ranges, scan_counts
from idr.scan_reports.aggregate import Batch
from idr.scan_reports.daily_totals import Day

_UNREGISTERED = {"09521234000037": 4, "09521234000044": 1}  # scans a day
_LOCALES = {("en", "GB"): 8, ("fr", "FR"): 5, ("en", "US"): 4, ("de", "DE"): 2, ("nl", "BE"): 1}
_AGENTS = {"browser": 16, "app": 2, "bot": 3}


def load(registry: Registry, keys: list[Identifier]) -> None:
    """Add 30 days of sample scans for those keys that have records.

    A day that has its sample already is kept.
    """
    today = date_ranges.today()
    first = today - timedelta(29)
    records = [record for key in keys if (record := registry.records.read(key)).exists]
    for namespace in {record.identifier.namespace for record in records}:
        own = [record for record in records if record.identifier.namespace == namespace]
        days = date_ranges.days_of(registry.store, namespace, first, today, is_sample=True)
        registry.store.map(partial(_fill_day, records=own), days)


def _fill_day(day: Day, records: list[Record]) -> None:
    if not day.summary().generation:
        batch = Batch()
        for scan in filter(None, map(scan_counts.parse, _scans(day, records))):
            batch.add(scan)
        batch.save(day.store, is_sample=True)


def _scans(day: Day, records: list[Record]) -> Iterator[Document]:
    """Yield a day's made-up scans, which are the same on every run."""
    rng, when = random.Random(day.namespace + day.date), date.fromisoformat(day.date)
    noon = int(datetime(when.year, when.month, when.day, 12, tzinfo=UTC).timestamp())
    daily = [(record, 60 // place**2 + 1) for place, record in enumerate(records, 1)]
    if day.namespace == "gs1":
        daily += [(Record(Identifier("gs1", "01", key)), n) for key, n in _UNREGISTERED.items()]
    for record, scans in daily:
        for _ in range(round(scans * rng.uniform(0.6, 1.2) * (1.5 if when.weekday() > 4 else 1))):
            ((language, country),) = rng.choices(list(_LOCALES), list(_LOCALES.values()))
            yield {
                "id": f"{rng.getrandbits(64):016x}",
                "at": noon,
                "namespace": day.namespace,
                "keyType": record.identifier.ai,
                "key": record.identifier.key,
                "language": language,
                "country": country,
                "agent": rng.choices(list(_AGENTS), list(_AGENTS.values()))[0],
                **_outcome(record, rng),
            }


def _outcome(record: Record, rng: random.Random) -> Document:
    """Return a likely outcome for a scan of the record."""
    if record.withdrawn or record.moved_to:
        return {"outcome": "moved" if record.moved_to else "withdrawn"}
    if not record.links:
        return {"outcome": "no-link" if record.exists else "unknown"}
    if rng.random() < 0.05:
        return {"outcome": "linkset", "linkType": "linkset"}
    link = record.links[0] if rng.random() < 0.6 else rng.choice(record.links)
    return {"outcome": "redirect", "linkType": link.link_type}
