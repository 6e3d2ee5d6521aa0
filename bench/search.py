"""How search, a page of changes and refresh grow with size, on the embedded store.

IDR_BENCH_RECORDS sets the larger size, a million by default. The smaller is a tenth of it.
"""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple

from bench.processes import peak_megabytes
from bench.results import Result, ratio
from idr import clock
from idr.search import manifest, refresh, shard_cache
from idr.stores.sqlite import SqliteStore
from tests.support.resolver import Resolver, checked
from tests.support.samples import gtin, link

_COMPANY = "95298"  # short, to leave room for a million items
_FIRST_WRITE = datetime(2026, 1, 1, tzinfo=UTC)
_KINDS = ("Thé vert", "Café moulu", "Oat biscuits", "Crème brûlée", "有機抹茶", "Olive oil", "Rye")
_SEARCHES = {
    "a rare word": {"q": "product-77/"},
    "common words": {"q": "creme brulee"},
    "a key": {"q": gtin(77, _COMPANY)[1:]},
    "all, by description": {"q": "", "sort": "description"},
    "all, newest first": {"q": "", "sort": "-updated"},
    "a host, newest first": {"q": "example.org", "sort": "-updated"},
}
_CHANGES = {
    "everyone's": {},
    "one person's": {"by": "root"},
    "of a quiet day": {"since": "2999-01-01"},
}


class _Refresh(NamedTuple):
    seconds: float
    megabytes: float
    records_read: int


class _Figures(NamedTuple):
    first: _Refresh
    unchanged: _Refresh
    warm: dict[str, float]
    changes: dict[str, float]
    cold: float
    megabytes: float


def measure(folder: Path) -> Iterator[Result]:
    size = int(os.environ.get("IDR_BENCH_RECORDS", 1_000_000))
    small, large = (_figures(folder / str(count), count) for count in (size // 10, size))
    sizes = f"at {size:,}, of {size // 10:,}"
    for name, seconds in large.warm.items():
        yield ratio(f"Search {sizes}: {name}", seconds, small.warm[name], 10)
    yield Result(f"Slowest warm search at {size:,}, seconds", max(large.warm.values()), 1)
    for name, seconds in large.changes.items():
        yield ratio(f"A page of changes {sizes}: {name}", seconds, small.changes[name], 10)
    yield Result(f"Cold search at {size:,}, seconds", large.cold)
    yield Result(f"Catalogue at {size:,}, unpacked MB", large.megabytes)
    yield Result("Records read by a refresh with nothing changed", large.unchanged.records_read, 0)
    for name in ("first", "unchanged"):
        ours, theirs = getattr(large, name), getattr(small, name)
        yield ratio(f"Refresh time {sizes}: {name}", ours.seconds, theirs.seconds, 12)
        detail = f"{ours.megabytes:.0f} / {theirs.megabytes:.0f} MB"
        growth = ours.megabytes / theirs.megabytes
        yield Result(f"Refresh memory {sizes}: {name}", growth, 1.25, detail=detail)


def _figures(folder: Path, count: int) -> _Figures:
    folder.mkdir()
    with Resolver.embedded(folder) as resolver:
        _fill(resolver, count)
        first, unchanged = _refresh_apart(folder), _refresh_apart(folder)
        shard_cache.clear()
        cold = _search(resolver, _SEARCHES["a rare word"])
        warm = {
            name: median(_search(resolver, query) for _ in range(7))
            for name, query in _SEARCHES.items()
        }
        changes = {
            name: median(_page_of_changes(resolver, query) for _ in range(7))
            for name, query in _CHANGES.items()
        }
        size = sum(manifest.read(resolver.store, "gs1").files.values())
    return _Figures(first, unchanged, warm, changes, cold, size / 1024**2)


def _fill(resolver: Resolver, count: int) -> None:
    """Copies of one real record, which is many times quicker than an import."""
    resolver.install("gs1")
    key, store = gtin(0, _COMPANY), resolver.store.inner
    resolver.register(
        f"/01/{key}", link("products/NAME/", title="Product page"), description="KIND"
    )
    model = store.get(f"gs1/01/{key}.json").body.decode()
    written = resolver.stored(f"gs1/01/{key}.json")["updatedAt"]

    def put(n: int) -> None:
        own = gtin(n, _COMPANY)
        body = model.replace(key, own).replace("NAME", f"product-{n}")
        body = body.replace("KIND", f"{_KINDS[n % len(_KINDS)]}, {n % 997} g")
        body = body.replace(written, clock.timestamp(_FIRST_WRITE + timedelta(seconds=n)))
        store.put(f"gs1/01/{own}.json", body.encode())

    for start in range(0, count, 10_000):
        store.map(put, range(start, min(start + 10_000, count)))


def _search(resolver: Resolver, query: dict[str, str]) -> float:
    started = time.perf_counter()
    answer = checked(resolver.root.get("/admin/records", params={"namespace": "gs1", **query}))
    seconds = time.perf_counter() - started
    assert answer.json()["total"]
    return seconds


def _page_of_changes(resolver: Resolver, query: dict[str, str]) -> float:
    started = time.perf_counter()
    answer = checked(resolver.root.get("/admin/changes", params={"namespace": "gs1", **query}))
    seconds = time.perf_counter() - started
    assert len(answer.json()["changes"]) == (0 if "since" in query else 100)
    return seconds


def _refresh_apart(folder: Path) -> _Refresh:
    """In a process of its own, whose peak memory is then that of the refresh."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_refresh, folder).result()


class _Counting(SqliteStore):
    records_read = 0

    def get(self, key: str):
        self.records_read += key.startswith("gs1/")
        return super().get(key)


def _refresh(folder: Path) -> _Refresh:
    store = _Counting(folder / "store.sqlite3")
    with Resolver.embedded(folder, store) as resolver:
        started = time.perf_counter()
        refresh.refresh(resolver.registry, "gs1")
        seconds = time.perf_counter() - started
    shard_cache.clear()
    return _Refresh(seconds, peak_megabytes(os.getpid()), store.records_read)
