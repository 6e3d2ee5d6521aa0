"""This checkout against an earlier release, in turn: the resolve function, and an import."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench import functions, scale, sides
from bench.processes import cpu_seconds, peak_megabytes
from bench.results import Result
from tests.support import servers
from tests.support.resolver import Resolver
from tests.support.runtime import Function
from tests.support.samples import G, link


def measure(folder: Path) -> Iterator[Result]:
    both = sides.both(folder)
    with servers.ministack(folder) as url:
        with Resolver.embedded(folder, servers.new_bucket(url, "bench")) as resolver:
            resolver.install("gs1")
            links = [link(tag, hreflang=[tag], mimeType="text/html") for tag in ("en", "fr", "de")]
            resolver.register(G, *links)
        cold = [partial(_cold, code, url) for code in both]
        yield sides.compare("Cold start, CPU", 41, cold, "ms", at_most=1)
        with _start(both[0], url) as ours, _start(both[1], url) as theirs:
            warm = [partial(_warm, function) for function in (ours, theirs)]
            yield sides.compare("Warm redirect, CPU", 41, warm, "ms", at_most=1)
            peaks = [partial(peak_megabytes, function.process.pid) for function in (ours, theirs)]
            yield sides.compare("Peak memory", 2, peaks, "MB", at_most=1)


def embedded_import(folder: Path) -> Iterator[Result]:
    table = scale.table(folder, 20_000)
    imports = [partial(_import, code, table) for code in sides.both(folder)]
    yield sides.compare("Import, embedded, CPU", 21, imports, "ms", at_most=1.1)


def _start(code: Path, url: str) -> Function:
    return Function(code, "idr_resolve.handler.handle", functions.environment(url), code / "log")


def _cold(code: Path, url: str) -> float:
    with _start(code, url) as function:
        functions.scan(function)
        return cpu_seconds(function.process.pid) * 1000


def _warm(function: Function, scans: int = 200) -> float:
    functions.scan(function)
    before = cpu_seconds(function.process.pid)
    for _ in range(scans):
        functions.scan(function)
    return (cpu_seconds(function.process.pid) - before) * 1000 / scans


def _import(code: Path, table: Path) -> float:
    shutil.rmtree(code / "data", ignore_errors=True)
    sides.idr(code, {}, "scheme", "add", "gs1")
    return sides.idr(code, {}, "import", table)
