"""The built resolve function against the baseline, in turn, on one S3 server."""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.processes import cpu_seconds, peak_megabytes
from bench.results import Result, ratio
from tests.support import events, proxy, servers
from tests.support.resolver import Resolver
from tests.support.runtime import BUILD, Function
from tests.support.samples import BROWSER, G, link
from tests.support.scans import PHONE

_COLD_STARTS = 15
_WARM_ROUNDS = 9
_WARM_CALLS = 200
_LATENCY = 0.020
_VISITOR = {"Accept-Language": "fr-CA,fr;q=0.9", "CloudFront-Viewer-Country": "CA"}
_CODE = {
    "ours": (BUILD / "ResolveFunction", "idr_resolve.handler.handle"),
    "baseline": (Path(__file__).parent / "baseline", "baseline.handle"),
}


def measure(folder: Path) -> Iterator[Result]:
    with servers.ministack(folder) as url:
        bucket = servers.new_bucket(url, "bench")
        with Resolver.embedded(folder, bucket) as resolver:
            resolver.install("gs1")
            resolver.store.reset()
            resolver.register("/414/9529876543219", *(link(str(n)) for n in range(10)))
            yield Result("Storage requests to register 10 links", resolver.store.calls.total(), 4)
            links = [link(tag, hreflang=[tag], mimeType="text/html") for tag in ("en", "fr", "de")]
            resolver.register(G, *links)
        yield from _cold(folder, url)
        yield from _cold_over_tls(folder, url)
        yield from _warm(folder, url)
        yield from _round_trips(folder, url)


def _cold(folder: Path, url: str) -> Iterator[Result]:
    whole, _ = _cold_starts(folder, url)
    yield ratio("Cold start to first redirect, CPU, of the baseline", *whole, 0.35)


def _cold_over_tls(folder: Path, url: str) -> Iterator[Result]:
    bundle = folder / "authorities.pem"
    with proxy.running(url, tls=proxy.certified(bundle)) as secure:
        whole, first_scan = _cold_starts(folder, secure.url, AWS_CA_BUNDLE=str(bundle))
    yield ratio("The same over TLS, as on AWS", *whole, None)
    yield ratio("Its first scan alone, after start-up", *first_scan, None)


def _cold_starts(folder: Path, url: str, **env: str) -> tuple[list[float], list[float]]:
    """Our median CPU and the baseline's: in all, and in the first scan alone."""
    whole: dict[str, list[float]] = {name: [] for name in _CODE}
    first_scan: dict[str, list[float]] = {name: [] for name in _CODE}
    for _ in range(_COLD_STARTS):
        for name in _CODE:
            with _start(name, folder, url, **env) as function:
                function.wait_until_started()
                started = cpu_seconds(function.process.pid)
                scan(function)
                whole[name].append(cpu_seconds(function.process.pid))
                first_scan[name].append(whole[name][-1] - started)
    return list(map(median, whole.values())), list(map(median, first_scan.values()))


def _warm(folder: Path, url: str) -> Iterator[Result]:
    with _start("ours", folder, url) as ours, _start("baseline", folder, url) as baseline:
        seconds: dict[Function, list[float]] = {ours: [], baseline: []}
        for _ in range(_WARM_ROUNDS):
            for function, taken in seconds.items():
                scan(function)
                before = cpu_seconds(function.process.pid)
                for _ in range(_WARM_CALLS):
                    scan(function)
                taken.append((cpu_seconds(function.process.pid) - before) / _WARM_CALLS)
        yield ratio("Warm redirect, CPU, of the baseline", *map(median, seconds.values()), 0.5)
        yield Result(
            "Peak memory, MB",
            peak_megabytes(ours.process.pid),
            27,
            detail=f"baseline {peak_megabytes(baseline.process.pid):.0f}",
        )


def _round_trips(folder: Path, url: str) -> Iterator[Result]:
    """The time that added latency adds, in units of that latency."""
    path = f"{G}/22/V/10/L/21/S"
    with proxy.running(url) as slow, _start("ours", folder, slow.url) as function:
        scan(function, path)
        slow.seen.clear()
        scan(function)
        yield Result("Storage requests, warm redirect of a bare key", slow.seen["GET"], 1)
        plain = median(_elapsed(function, path) for _ in range(41))
        slow.delay = _LATENCY
        delayed = median(_elapsed(function, path) for _ in range(41))
    detail = f"{plain * 1e3:.0f} ms, and {delayed * 1e3:.0f} ms with 20 ms added to each of 6 reads"
    yield Result(
        "Storage round trips with three qualifiers",
        round((delayed - plain) / _LATENCY),
        1,
        detail=detail,
    )


def environment(url: str) -> dict[str, str]:
    return servers.SEALED | {
        "AWS_ENDPOINT_URL": url,
        "OBJECT_STORAGE_BUCKET_NAME": "bench",
        "RESOLVER_DOMAIN": "https://id.example.com",
        "POWERTOOLS_METRICS_NAMESPACE": "bench",
    }


def _start(name: str, folder: Path, url: str, **more: str) -> Function:
    return Function(*_CODE[name], environment(url) | more, folder / f"{name}.log")


def scan(function: Function, path: str = G) -> None:
    agent = f"{PHONE} {time.monotonic_ns()}"  # never one whose class is remembered
    event = events.rest("GET", f"/gs1{path}", BROWSER | _VISITOR | {"User-Agent": agent})
    assert function.invoke(event)["statusCode"] == 307


def _elapsed(function: Function, path: str) -> float:
    started = time.perf_counter()
    scan(function, path)
    return time.perf_counter() - started
