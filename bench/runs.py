"""How the time and memory of a production run grow with its size, on each store."""

import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from bench.processes import peak_megabytes
from bench.results import Result
from idr.stores.s3 import S3Store
from idr_cli.client import Client
from tests.support import servers
from tests.support.records import named
from tests.support.resolver import KEY, Resolver
from tests.support.samples import G


def measure(folder: Path, small: int = 100_000, large: int = 1_000_000) -> Iterator[Result]:
    with servers.seaweedfs(folder) as endpoint:
        stores = {"embedded": None, "S3": servers.new_bucket(endpoint, "runs")}
        for (name, bucket), order in product(stores.items(), ("sequential", "random")):
            (few_seconds, few_peak), (seconds, peak) = (
                _run(Path(tempfile.mkdtemp(dir=folder)), bucket, order, count)
                for count in (small, large)
            )
            about, most = f"{name}, {order}, {large:,} of {small:,}", 1.2 * large / small
            detail = f"{seconds:.1f} / {few_seconds:.1f} s"
            yield Result(f"Run time, {about}", seconds / few_seconds, most, detail=detail)
            detail = f"{peak:.0f} / {few_peak:.0f} MB"
            yield Result(f"Run memory, {about}", peak / few_peak, 1.2, detail=detail)


def _run(data: Path, bucket: S3Store | None, order: str, count: int) -> tuple[float, float]:
    """Seconds until the file is downloaded from a new `idr serve`, and its peak megabytes."""
    with (
        Resolver.served(data, bucket) as server,
        Client(server.base, KEY) as client,
        tempfile.TemporaryFile() as file,
    ):
        server.install("gs1")
        server.register(G)
        started = time.perf_counter()
        body = {"lot": "L7", "count": count, "serials": order, "expiry": "301231"}
        job = client.call("POST", "/admin/runs", params=named(G), json=body)
        client.download(client.wait(f"/admin/jobs/{job['id']}")["downloadUrl"], file)
        seconds = time.perf_counter() - started
        file.seek(0)
        assert (sum(1 for _ in file), len(list(server.store.keys("gs1/")))) == (count + 1, 1)
        return seconds, peak_megabytes(server.process.pid)
