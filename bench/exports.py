"""How the time and memory of an export job grow with size, on the embedded store.

Alone: `python -m bench.exports 10000 100000`.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from bench.processes import peak_megabytes
from bench.results import Result
from idr_cli.local import in_process
from tests.support import servers
from tests.support.resolver import Resolver
from tests.support.samples import gtin, url

_FORMATS = ("jsonl", "csv", "xlsx")


def measure(folder: Path, small: int = 100_000, large: int = 1_000_000) -> Iterator[Result]:
    stores = [_store(folder / str(rows), rows) for rows in (small, large)]
    for kind in _FORMATS:
        (few_seconds, few_peak), (seconds, peak) = (_export(store, kind) for store in stores)
        sizes = f"at {large:,}, of {small:,}"
        detail = f"{seconds:.1f} / {few_seconds:.1f} s"
        most = 1.2 * large / small
        yield Result(f"Export time, {kind}, {sizes}", seconds / few_seconds, most, detail=detail)
        detail = f"{peak:.0f} / {few_peak:.0f} MB"
        yield Result(f"Export memory, {kind}, {sizes}", peak / few_peak, 1.2, detail=detail)


def _store(data: Path, rows: int) -> Path:
    data.mkdir()
    with Resolver.embedded(data) as resolver:
        resolver.install("gs1")
    with (data / "rows.csv").open("w") as file:
        file.write("gtin,url,title\n")
        file.writelines(f"{gtin(n, '95298')},{url(n)},Product {n}\n" for n in range(rows))
    command = [sys.executable, "-m", "idr_cli", "import", data / "rows.csv", "--data", data]
    subprocess.run(command, check=True, capture_output=True)
    return data


def _export(data: Path, kind: str) -> tuple[float, float]:
    """In a process of its own. `idr serve` would also refresh the search index."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_run_job, data, kind).result()


def _run_job(data: Path, kind: str) -> tuple[float, float]:
    """Seconds until the file is downloaded, and the peak megabytes."""
    with Resolver.embedded(data) as resolver, in_process.client(resolver.registry) as client:
        started = time.perf_counter()
        job = client.call("POST", "/admin/exports", json={"format": kind})
        job = client.wait(f"/admin/jobs/{job['id']}")
        with tempfile.TemporaryFile() as file:
            client.download(job["downloadUrl"], file)
            assert (file.tell(), job["included"]) == (job["bytes"], int(data.name))
        return time.perf_counter() - started, peak_megabytes(os.getpid())


if __name__ == "__main__":
    servers.seal_environment()
    with tempfile.TemporaryDirectory() as temporary:
        for result in measure(Path(temporary), *map(int, sys.argv[1:])):
            print(result, flush=True)
