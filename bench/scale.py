"""How fast imports are, and how they and scans grow with size."""

import io
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from pathlib import Path
from statistics import median

from bench.processes import children, peak_megabytes
from bench.results import Result, ratio
from idr import registry
from idr.domain.access import COMMAND_LINE
from idr.imports import bucket
from idr.imports.chunking.split import InputFile, split
from idr.imports.models import ImportOptions
from idr.imports.rows import ImportContext
from idr.imports.write.writer import Writer
from idr.services import links
from idr.stores.s3 import S3Store
from idr_resolve.handler import handle
from tests.support import events, servers
from tests.support.resolver import Resolver
from tests.support.samples import gtin, link, url

_COMPANY = "95298"  # short, to leave room for a million items

Scans = tuple[Resolver, list[int]]


def records(folder: Path) -> Iterator[Result]:
    with Resolver.embedded(folder) as resolver:
        resolver.install("gs1")
        for count in (1, 2, 100, 1000):
            resolver.register(
                _path(count), *(link(str(n)) for n in range(count if count > 2 else 1))
            )
        times = _scan_times((resolver, [1000]), (resolver, [100]))
        yield ratio("Redirect time at 1,000 links, of 100", *times, 12)
        (link_id,) = resolver.register(_path(2), link("0"))
        for version in range(10_000):
            links.update(resolver.registry, COMMAND_LINE, link_id, {"targetUrl": url(version)})
        times = _scan_times((resolver, [2]), (resolver, [1]))
        yield ratio("Redirect time after 10,000 edits, of a new record", *times, None)


def imports(folder: Path) -> Iterator[Result]:
    stores, seconds, peaks = {}, {}, {}
    for rows in (1000, 100_000, 1_000_000):
        (folder / str(rows)).mkdir()
        with Resolver.embedded(folder / str(rows)) as stores[rows]:
            stores[rows].install("gs1")
            file = table(folder, rows)
            if rows == 1000:
                yield Result(
                    "Storage requests for each new record", _requests(stores[rows], file) / rows, 3
                )
            else:
                seconds[rows], peaks[rows] = _import(file, stores[rows].folder)
                detail = f"{seconds[rows]:.0f} s"
                yield Result(
                    f"Import of {rows:,} rows, a second",
                    rows / seconds[rows],
                    at_least=5000,
                    detail=detail,
                )
    yield Result(
        "Reading and grouping alone, rows a second",
        100_000 / _reading(stores[1000], folder / "100000.csv"),
    )
    yield Result(
        "Import time at 1,000,000 rows, of 100,000", seconds[1_000_000] / seconds[100_000], 12
    )
    yield Result(
        "Import memory at 1,000,000 rows, MB",
        peaks[1_000_000],
        300,
        detail=f"{peaks[100_000]:.0f} at 100,000",
    )
    sampled = [
        (stores[rows], random.Random(1).sample(range(rows), 1000)) for rows in (1_000_000, 1000)
    ]
    yield ratio("Redirect time at 1,000,000 records, of 1,000", *_scan_times(*sampled), 1.2)


def import_rates(folder: Path) -> Iterator[Result]:
    """The same command on both stores, in turn. The S3 server shares the command's cores."""
    embedded, s3 = [], []
    with servers.seaweedfs(folder) as endpoint:
        for turn in range(3):
            embedded.append(_rate(folder / f"embedded-{turn}", 100_000))
            store = servers.new_bucket(endpoint, f"bench-{turn}")
            s3.append(_rate(folder / f"s3-{turn}", 2000, store))
    for name, rates in (("the embedded store", embedded), ("S3", s3)):
        detail = f"{min(rates):.0f} to {max(rates):.0f}"
        yield Result(f"Import into {name}, rows a second", median(rates), detail=detail)


def _rate(folder: Path, rows: int, store: S3Store | None = None) -> float:
    folder.mkdir()
    with Resolver.embedded(folder, store) as resolver:
        resolver.install("gs1")
    env = servers.bucket_environment(store) if store else {}
    return rows / _import(table(folder, rows), folder, env)[0]


def _path(number: int) -> str:
    return f"/01/{gtin(number, _COMPANY)}"


def table(folder: Path, rows: int) -> Path:
    numbers = list(range(rows))
    random.Random(1).shuffle(numbers)
    with (folder / f"{rows}.csv").open("w") as file:
        file.write("gtin,url,title\n")
        file.writelines(
            f"{gtin(n, _COMPANY)},{url(f'products/{n}')},Product {n}\n" for n in numbers
        )
    return folder / f"{rows}.csv"


def _requests(resolver: Resolver, table: Path) -> int:
    """Those of the records themselves, without the two reads of the scheme."""
    options = ImportOptions(namespace="gs1")
    writer = Writer(resolver.registry, options, {"import": {}})
    resolver.store.reset()
    with split(
        ImportContext(resolver.registry, options), COMMAND_LINE, [InputFile(table, "")]
    ) as parts:
        assert all(row.kind == "created" for chunk in parts.chunks for row in writer.write(chunk))
    return resolver.store.calls.total() - 2


def _reading(resolver: Resolver, table: Path) -> float:
    """Seconds for the part that one Lambda invocation must do for a whole file."""
    started = time.perf_counter()
    reading = ImportContext(resolver.registry, ImportOptions())
    with split(reading, COMMAND_LINE, [InputFile(table, "")]) as parts:
        assert all(map(bucket.pack, parts.chunks))
    return time.perf_counter() - started


def _import(table: Path, data: Path, env: dict[str, str] | None = None) -> tuple[float, float]:
    """Seconds on the clock, and the peak megabytes of each of the command's processes, added."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "idr_cli", "import", str(table), "--data", str(data)]
    peaks: dict[int, float] = {}
    quiet, env = subprocess.DEVNULL, os.environ | (env or {})
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, env=env) as process:
        while process.poll() is None:
            with suppress(OSError, IndexError):  # a process may end between two reads
                peaks |= {pid: peak_megabytes(pid) for pid in [process.pid, *children(process.pid)]}
            time.sleep(0.2)
    assert process.returncode == 0
    return time.perf_counter() - started, sum(peaks.values())


def _scan_times(*cases: Scans) -> list[float]:
    """The median time of a redirect in each case. The cases take turns."""
    times: list[list[float]] = [[] for _ in cases]
    for turn in range(1000):
        for (resolver, numbers), taken in zip(cases, times, strict=True):
            registry.install(resolver.registry)
            event = events.rest("GET", _path(numbers[turn % len(numbers)]))
            with redirect_stdout(io.StringIO()):  # each scan logs its line
                started = time.perf_counter()
                status = handle(event, None)["statusCode"]
                taken.append(time.perf_counter() - started)
            assert status == 307
    return [median(taken) for taken in times]
