"""Volumes' files: packed in the store, and unpacked on this machine's disk while it has room.

A file never changes, and no name is used twice, so a copy is never stale.
"""

import atexit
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
from functools import cache
from pathlib import Path

from idr.errors import StorageError
from idr.search import manifest
from idr.search.manifest import Contents
from idr.stores import Store

_NAME = re.compile(r"(\d+)-[0-9a-f]{16}\.sqlite3\.zlib")
_MAX_BYTES = 4 * 1024**3
_STRAY_SECONDS = 3600  # a refresh lists a file moments after it puts it

_lock = threading.Lock()
_held: dict[str, int] = {}  # sizes by name, the longest unused first


class Missing(StorageError):
    """A later refresh has replaced the file, or it was deleted or damaged."""

    def __init__(self, file: str) -> None:
        self.file = file
        super().__init__("The catalogue changed while it was being read. Try again.")


def room() -> int:
    """How many bytes of files are kept on disk."""
    return min(_MAX_BYTES, shutil.disk_usage(tempfile.gettempdir()).total // 2)


def put(store: Store, namespace: str, database: bytes) -> str:
    file = f"{int(time.time())}-{os.urandom(8).hex()}.sqlite3.zlib"
    store.put(manifest.folder(namespace) + file, zlib.compress(database, 1))
    _keep(file, database)
    return file


def connect(store: Store, namespace: str, file: str) -> sqlite3.Connection:
    while True:
        with _lock:  # once it is open, it outlasts its removal
            if _is_held(file):
                _held[file] = _held.pop(file)
                uri = f"{(_folder() / file).as_uri()}?immutable=1"
                return sqlite3.connect(uri, uri=True, check_same_thread=False)
        _fetch(store, namespace, file)


def gather(store: Store, listed: Contents) -> None:
    """Fetch at once all the files that are not here."""
    absent = [file for file in listed.files if file not in _held]
    if absent:
        store.map(lambda file: _fetch(store, listed.namespace, file), absent)


def discard(store: Store, namespace: str, files: Iterable[str]) -> None:
    for file in files:
        with _lock:
            _drop(file)
        with suppress(StorageError):  # `sweep` will find it
            store.delete(manifest.folder(namespace) + file)


def sweep(store: Store, listed: Contents) -> None:
    """Delete the files that a refresh left when it was killed."""
    folder, used = manifest.folder(listed.namespace), listed.files
    names = (_NAME.fullmatch(key.removeprefix(folder)) for key in store.keys(folder))
    old = (name[0] for name in names if name and int(name[1]) < time.time() - _STRAY_SECONDS)
    discard(store, listed.namespace, [file for file in old if file not in used])


def clear() -> None:
    """Forget the copies on disk, as a new process would have."""
    with _lock:
        for file in list(_held):
            _drop(file)


def _fetch(store: Store, namespace: str, file: str) -> None:
    stored = store.get(manifest.folder(namespace) + file) if _NAME.fullmatch(file) else None
    try:
        database = zlib.decompress(stored.body if stored else b"")
    except zlib.error:
        raise Missing(file) from None
    _keep(file, database)


def _keep(file: str, database: bytes) -> None:
    with _lock:
        if _is_held(file):
            return
        most = room() - len(database)
        while _held and sum(_held.values()) > most:
            _drop(next(iter(_held)))
        try:
            _folder().mkdir(mode=0o700, exist_ok=True)
            (_folder() / file).write_bytes(database)
        except OSError as error:
            _drop(file)
            raise StorageError(f"The catalogue cannot be unpacked: {error.strerror}.") from error
        _held[file] = len(database)


def _is_held(file: str) -> bool:
    """Some systems clear out temporary files under a server that runs for weeks."""
    return file in _held and (_folder() / file).exists()


def _drop(file: str) -> None:
    _held.pop(file, None)
    if _NAME.fullmatch(file):
        (_folder() / file).unlink(missing_ok=True)


@cache
def _folder() -> Path:
    folder = tempfile.mkdtemp(prefix="idr-catalogue-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
