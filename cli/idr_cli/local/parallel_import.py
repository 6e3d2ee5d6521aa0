"""Runs a large import into the embedded store on more than one core.

SQLite has one writer, but most of the time goes into building records. So child processes build
them and list the writes, and this process makes those writes, each still under its condition.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache
from pathlib import Path

from idr.domain.records.history_entry import Author
from idr.imports.chunking.split import Chunk
from idr.imports.models import ImportOptions
from idr.imports.rows import Row
from idr.imports.write.writer import Writer
from idr.registry import Registry
from idr.settings import Settings
from idr.stores import LostRace
from idr.stores.deferred import DeferredStore, Write
from idr.stores.sqlite import SqliteStore

WORTH_IT_FROM_ROWS = 10_000
WORTH_IT_FROM_BYTES = 1_000_000  # a guess at that many rows, before they are counted
_PROCESSES = 2  # each adds about 60 MB
_GC_THRESHOLD = 50_000  # rows and records make no cycles to collect

PlannedWrites = tuple[list[Write], list[Row]]


def start_pool() -> ProcessPoolExecutor:
    """Start the child processes at once, so that they can load while the caller reads the files."""
    pool = ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), _set_up_process)
    for _ in range(_PROCESSES):
        pool.submit(os.getpid)
    return pool


def write(
    registry: Registry,
    path: Path,
    options: ImportOptions,
    author: Author,
    chunks: Iterable[Chunk],
    started: ProcessPoolExecutor | None = None,
) -> Iterator[tuple[Chunk, list[Row]]]:
    """Write the chunks in order, and yield each with its rows.

    `path` is the store's file. `started` is a pool from `start_pool`, which is shut down at the
    end.
    """

    def commit(chunk: Chunk, planned: Future[PlannedWrites]) -> tuple[Chunk, list[Row]]:
        writes, rows = planned.result()
        try:
            registry.store.map(lambda w: getattr(registry.store, w[0])(*w[1]), writes)
        except LostRace:
            # Someone else wrote meanwhile. The `writeId` tells which records are done already.
            rows = list(Writer(registry, options, author).write(chunk))
        return chunk, rows

    gc.set_threshold(_GC_THRESHOLD)
    with started or start_pool() as pool:
        waiting: deque[tuple[Chunk, Future[PlannedWrites]]] = deque()
        for chunk in chunks:
            planned = pool.submit(_plan, registry.settings, path, options, author, chunk)
            waiting.append((chunk, planned))
            if len(waiting) > _PROCESSES:
                yield commit(*waiting.popleft())
        while waiting:
            yield commit(*waiting.popleft())


def _plan(
    settings: Settings, path: Path, options: ImportOptions, author: Author, chunk: Chunk
) -> PlannedWrites:
    """Build a chunk's records in a child process. Return the writes to make, and the rows."""
    writes: list[Write] = []
    new = _store(path).absent([key for key, _ in chunk.groups])
    registry = Registry(settings, DeferredStore(_store(path), writes.append, new))
    rows = list(Writer(registry, options, author).write(chunk))
    return writes, rows


@cache
def _store(path: Path) -> SqliteStore:
    return SqliteStore(path)


def _set_up_process() -> None:
    """Make a child process leave Ctrl+C to its parent, and end when the parent does."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.set_threshold(_GC_THRESHOLD)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
