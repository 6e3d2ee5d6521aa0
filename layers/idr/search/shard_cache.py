"""Keeps shards' files: compressed in the store, and unpacked on this disk while it has room.

A file never changes, and no name is used twice, so a copy is never stale.
"""

import os
import re
import shutil
import sqlite3
import tempfile
import threading
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from idr import scratch
from idr.errors import StorageError
from idr.search import manifest
from idr.search.manifest import Manifest
from idr.stores import Store

_NAME = re.compile(r"(\d+)-[0-9a-f]{16}\.sqlite3\.zlib")
_MAX_BYTES = 4 * 1024**3
_GRACE_SECONDS = 3600  # a refresh adds a file to the manifest moments after it puts it

_lock = threading.Lock()
_cached: dict[str, int] = {}  # sizes by name, the longest unused first


class Missing(StorageError):
    """A shard's file has gone: a later refresh replaced it, or it was deleted or damaged."""

    def __init__(self, file: str) -> None:
        self.file = file
        super().__init__("The catalogue changed while it was being read. Try again.")


def capacity() -> int:
    """Return how many bytes of files the cache may keep on disk."""
    return min(_MAX_BYTES, shutil.disk_usage(tempfile.gettempdir()).total // 2)


def put(store: Store, namespace: str, database: bytes) -> str:
    """Store a SQLite database as a new file, cache it, and return its name."""
    file = f"{int(time.time())}-{os.urandom(8).hex()}.sqlite3.zlib"
    store.put(manifest.folder(namespace) + file, zlib.compress(database, 1))
    _cache_file(file, database)
    return file


def connect(store: Store, namespace: str, file: str) -> sqlite3.Connection:
    """Open a file for reading, and fetch it first if it is not cached."""
    while True:
        with _lock:  # once it is open, it can be read even if it is evicted
            if _is_cached(file):
                _cached[file] = _cached.pop(file)
                uri = f"{(_folder() / file).as_uri()}?immutable=1"
                return sqlite3.connect(uri, uri=True, check_same_thread=False)
        _fetch(store, namespace, file)


def prefetch(store: Store, index: Manifest) -> None:
    """Fetch in parallel all of an index's files that are not cached."""
    if absent := [file for file in index.files if file not in _cached]:
        store.map(lambda file: _fetch(store, index.namespace, file), absent)


def discard(store: Store, namespace: str, files: Iterable[str]) -> None:
    """Delete files from the cache and from the store."""
    for file in files:
        with _lock:
            _evict(file)
        with suppress(StorageError):  # `delete_unused` will find it
            store.delete(manifest.folder(namespace) + file)


def delete_unused(store: Store, index: Manifest) -> None:
    """Delete old files that the manifest does not list, such as a killed refresh leaves."""
    folder, used = manifest.folder(index.namespace), index.files
    names = (_NAME.fullmatch(key.removeprefix(folder)) for key in store.keys(folder))
    old = (name[0] for name in names if name and int(name[1]) < time.time() - _GRACE_SECONDS)
    discard(store, index.namespace, [file for file in old if file not in used])


def clear() -> None:
    """Empty the cache, so that it is as a new process's would be."""
    with _lock:
        for file in list(_cached):
            _evict(file)


def made_folder() -> Path:
    """Return the cache's folder, and make it again if something has removed it."""
    _folder().mkdir(mode=0o700, exist_ok=True)
    return _folder()


def _fetch(store: Store, namespace: str, file: str) -> None:
    stored = store.get(manifest.folder(namespace) + file) if _NAME.fullmatch(file) else None
    try:
        database = zlib.decompress(stored.body if stored else b"")
    except zlib.error:
        raise Missing(file) from None
    _cache_file(file, database)


def _cache_file(file: str, database: bytes) -> None:
    """Write a file to disk, and evict the longest unused ones to make room for it."""
    with _lock:
        if _is_cached(file):
            return
        most = capacity() - len(database)
        while _cached and sum(_cached.values()) > most:
            _evict(next(iter(_cached)))
        try:
            (made_folder() / file).write_bytes(database)
        except OSError as error:
            _evict(file)
            raise StorageError(f"The catalogue cannot be unpacked: {error.strerror}.") from error
        _cached[file] = len(database)


def _is_cached(file: str) -> bool:
    """Return True if the file is cached and is still on disk.

    Some systems clear out temporary files under a server that runs for weeks.
    """
    return file in _cached and (_folder() / file).exists()


def _evict(file: str) -> None:
    _cached.pop(file, None)
    if _NAME.fullmatch(file):
        (_folder() / file).unlink(missing_ok=True)


def _folder() -> Path:
    return scratch.folder("catalogue")
