"""This checkout against an earlier release, in turn, on one S3 server.

A command's figure includes its start-up, so a larger table would only flatter it.
"""

import asyncio
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from bench import scale, serving, sides, workers
from bench.processes import children, cpu_seconds
from bench.results import Result
from idr.stores.s3 import S3Store
from tests.support import servers

_ROWS = 3000
_ROUNDS = 3


def measure(folder: Path) -> Iterator[Result]:
    both, table = sides.both(folder), scale.table(folder, _ROWS)
    with servers.ministack(folder) as url:

        def compare(what, at_most, run, *arguments):
            runs = [partial(run, code, *arguments) for code in both]
            return sides.compare(what, _ROUNDS, runs, "ms", at_most=at_most)

        store = _new_store(both[1], url)
        sides.idr(both[1], servers.bucket_environment(store), "import", table)
        yield compare("Export, CPU for each record", 0.5, _export, store)
        yield compare("First refresh, CPU for each record", 0.5, _refresh, store)
        yield compare("Import by command, CPU for each row", 0.3, _import, url, table)


def worker(folder: Path) -> Iterator[Result]:
    both, table = sides.both(folder), scale.table(folder, _ROWS)
    with servers.ministack(folder) as url:
        runs = [partial(_work, code, url, table) for code in both]
        yield sides.compare("Import by worker, CPU for each row", _ROUNDS, runs, "ms", at_most=0.3)


def _new_store(code: Path, url: str) -> S3Store:
    store = servers.new_bucket(url, os.urandom(8).hex())
    sides.idr(code, servers.bucket_environment(store), "scheme", "add", "gs1")
    return store


def _import(code: Path, url: str, table: Path) -> float:
    env = servers.bucket_environment(_new_store(code, url))
    return sides.idr(code, env, "import", table) / _ROWS


def _work(code: Path, url: str, table: Path) -> float:
    return workers.run_import(code, code, url, table).cpu


def _export(code: Path, store: S3Store) -> float:
    file = code / "backup.jsonl"
    cpu = sides.idr(code, servers.bucket_environment(store), "export", "--output", file)
    assert len(file.read_text().splitlines()) > _ROWS
    file.unlink()
    return cpu / _ROWS


def _refresh(code: Path, store: S3Store) -> float:
    store.map(store.delete, list(store.keys("_catalogue/")))
    return sides.idr(code, servers.bucket_environment(store), "find", "--limit", 1) / _ROWS


def serve(folder: Path) -> Iterator[Result]:
    """Each of 64 clients scans a product of its own."""
    both, table = sides.both(folder), scale.table(folder, 64)
    paths = [f"/01/{row.partition(',')[0]}" for row in table.read_text().splitlines()[1:]]
    with ExitStack() as stack:
        url = stack.enter_context(servers.ministack(folder))
        (s3_server,) = children(os.getpid())
        env = servers.bucket_environment(_new_store(both[1], url)) | {"LOG_LEVEL": "INFO"}
        sides.idr(both[1], env, "import", table)
        ports, pids = [servers.free_port() for _ in both], []
        for code, port in zip(both, ports, strict=True):
            command, options = (
                sides.command(code, "serve", "--port", port),
                sides.options(code, env),
            )
            pids.append(stack.enter_context(servers.process(command, code / "log", **options)).pid)
            servers.wait_for(partial(servers.is_listening, port))
            asyncio.run(serving.load(port, paths))
        rates = [lambda port=port: asyncio.run(serving.load(port, paths))[0] for port in ports]
        yield sides.compare("idr serve, scans a second", 9, rates, "a second", at_least=4)
        for name, rate, pid in (
            ("the release", rates[1], pids[1]),
            ("our server", rates[0], pids[0]),
            ("the S3 server", rates[0], s3_server),
        ):
            before, began = cpu_seconds(pid), time.perf_counter()
            scans = rate() * (time.perf_counter() - began)
            yield Result(
                f"CPU of {name} for a scan, ms", (cpu_seconds(pid) - before) * 1000 / scans
            )
