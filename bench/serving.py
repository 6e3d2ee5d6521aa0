"""`idr serve` under many clients at once, against one."""

import asyncio
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from bench.results import Result
from tests.support.resolver import Resolver
from tests.support.samples import G

_CLIENTS = 64
_ROUNDS = 5
_SECONDS = 2
_TIMEOUT = 5


def measure(folder: Path) -> Iterator[Result]:
    with Resolver.served(folder, env={"LOG_LEVEL": "INFO"}) as resolver:
        resolver.install("gs1")
        resolver.register(G)
        port = urlsplit(resolver.base).port
        rates: dict[int, list[float]] = {_CLIENTS: [], 1: []}
        timeouts = 0
        for _ in range(_ROUNDS):
            for clients, found in rates.items():
                rate, late = asyncio.run(load(port, [G] * clients))
                found.append(rate)
                timeouts += late
    many, one = map(median, rates.values())
    detail = f"{many:.0f} / {one:.0f} redirects a second"
    yield Result("Rate with 64 clients, of one", many / one, at_least=0.8, detail=detail)
    yield Result(f"Scans that took over {_TIMEOUT} s", timeouts, 0)


async def load(port: int, paths: list[str]) -> tuple[float, int]:
    """Redirects a second, and timeouts, with a client for each path."""
    started = time.perf_counter()
    tallies = await asyncio.gather(*(_client(port, path, started + _SECONDS) for path in paths))
    answered, late = map(sum, zip(*tallies, strict=True))
    return answered / (time.perf_counter() - started), late


async def _client(port: int, path: str, until: float) -> tuple[int, int]:
    """One connection, kept alive. A real HTTP client would cost more CPU than the server does."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    answered = 0
    try:
        while time.perf_counter() < until:
            writer.write(f"GET {path} HTTP/1.1\r\nHost: bench\r\n\r\n".encode())
            async with asyncio.timeout(_TIMEOUT):
                head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 307")
            answered += 1
    except TimeoutError:
        return answered, 1
    finally:
        writer.close()
    return answered, 0
