"""Adding scans up, and reading one record's report. SCAN_LINES sets the larger size."""

import json
import multiprocessing
import os
import random
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from itertools import accumulate
from pathlib import Path

from bench.results import Result
from idr.scan_reports import aggregate, date_ranges, inbox
from idr.stores.sqlite import SqliteStore
from tests.support.resolver import Resolver, checked
from tests.support.samples import address, gtin

_LINES = int(os.environ.get("SCAN_LINES", 10_000_000))
_KEYS = 100_000
_FUNCTION_MEGABYTES = 2048
_ENVELOPE_LINES = 100
_OBJECT_LINES = 20_000
_REPEATED = 50  # one envelope in this many arrives twice
_PLACES = [("en", "GB"), ("en", "US"), ("fr", "FR"), ("fr", "CA"), ("de", "DE"), ("ja", "JP")]
# The rest of a line, as the resolve function writes it.
_REST = (
    '{"level":"INFO","location":"run:36","message":"request",'
    '"timestamp":"2026-01-01 00:00:00,000+0000","service":"serverless-idr","method":"GET",'
    '"path":"/01/09529876543219/21/A77","status":307,"ms":21.4,'
    '"request_id":"6f1c1f0e-8a3b-4c55-9d3e-2b7a5c1d9e40","_aws":{"Timestamp":1767225600000,'
    '"CloudWatchMetrics":[{"Namespace":"idr","Dimensions":[["namespace","outcome","service"]],'
    '"Metrics":[{"Name":"Scans","Unit":"Count"}]}]},"namespace":"gs1","outcome":"redirect",'
    '"Scans":[1.0],"idrScan":'
)


def measure(folder: Path) -> Iterator[Result]:
    small, _ = _added(folder / "small", _LINES // 10, days=1)
    large, peak = _added(folder / "large", _LINES, days=1)
    detail = f"{large:.1f} / {small:.1f} s of CPU; {_LINES / large:,.0f} lines a second"
    yield Result(f"Adding up {_LINES:,} lines, against a tenth", large / small, 12, detail=detail)
    yield Result("Its peak memory, MB", peak, _FUNCTION_MEGABYTES)
    for lines in (3000, _LINES // 10):
        _added(folder / str(lines), lines, days=30)
        with Resolver.embedded(folder / str(lines)) as resolver:
            resolver.install("gs1")
            resolver.store.reset()
            report = checked(resolver.root.get("/admin/scans", params=address(key=gtin(0)))).json()
        requests = resolver.store.calls.total()
        detail = f"{report['total']:,} of {lines:,} scans are the record's"
        yield Result("Storage requests, one record's 30 days", requests, 70, detail=detail)


def _added(folder: Path, lines: int, days: int) -> tuple[float, float]:
    """CPU seconds and peak megabytes, of a process that does nothing else."""
    folder.mkdir()
    path = folder / "store.sqlite3"
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        pool.submit(_deliver, path, lines, days).result()
        seconds, peak = pool.submit(_add_up, path).result()
    store, last = SqliteStore(path), date_ranges.today()
    heads = [
        day.summary() for day in date_ranges.days_of(store, "gs1", last - timedelta(days), last)
    ]
    assert sum(head.counts.get(kind, 0) for head in heads for kind in ("people", "bots")) == lines
    return seconds, peak


def _add_up(path: Path) -> tuple[float, float]:
    started = time.process_time()
    assert not aggregate.add_up(SqliteStore(path)).failures
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _deliver(path: Path, lines: int, days: int) -> None:
    """Over the days up to today, with keys by Zipf's law."""
    dice, store = random.Random(1), SqliteStore(path)
    keys = [gtin(number) for number in range(_KEYS)]
    weights = list(accumulate(1 / rank for rank in range(1, _KEYS + 1)))
    start = (int(time.time()) // 86400 + 1 - days) * 86400
    for first in range(0, lines, _OBJECT_LINES):
        scanned = dice.choices(keys, cum_weights=weights, k=min(_OBJECT_LINES, lines - first))
        texts = [
            _line(dice, key, start + number * days * 86400 // lines)
            for number, key in enumerate(scanned, first)
        ]
        cuts = range(0, len(texts), _ENVELOPE_LINES)
        envelopes = [inbox.envelope(texts[cut : cut + _ENVELOPE_LINES]) for cut in cuts]
        store.put(f"{inbox.PREFIX}{first:012}", b"".join(envelopes + envelopes[::_REPEATED]))


def _line(dice: random.Random, key: str, at: int) -> str:
    language, country = dice.choice(_PLACES)
    scan = {"id": f"{dice.getrandbits(64):016x}", "at": at, "namespace": "gs1", "keyType": "01"}
    answer = {"outcome": "redirect", "linkType": "gs1:pip"}
    scan |= {"key": key, **({"outcome": "unknown"} if key.endswith("33") else answer)}
    scan |= {"language": language, "country": country}
    return _REST + json.dumps(scan | {"agent": "bot" if dice.random() < 0.1 else "browser"}) + "}\n"
