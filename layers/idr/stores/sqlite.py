"""The embedded store: one SQLite file with the same keys and bodies as a bucket."""

import random
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from idr.errors import StorageError
from idr.stores import LostRace, R, Stored, T

_SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
PRAGMA cache_size = -32768;
PRAGMA wal_autocheckpoint = 32768;
CREATE TABLE IF NOT EXISTS objects (key TEXT PRIMARY KEY, body BLOB NOT NULL, etag TEXT NOT NULL);
"""
_LOCK_SECONDS = 10
_PAGE = 1000
_VARIABLES = 999  # the most that SQLite before 3.32 takes in one statement


class _Session(threading.local):
    connection: sqlite3.Connection | None = None
    is_batch = False


class SqliteStore:
    """A `Store` in one SQLite file, with a connection for each thread."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._session = _Session()

    def get(self, key: str) -> Stored | None:
        rows = self._read("SELECT body, etag FROM objects WHERE key = ?", key)
        return Stored(*rows[0]) if rows else None

    def put(self, key: str, body: bytes) -> None:
        self._write("INSERT OR REPLACE INTO objects VALUES (?, ?, ?)", key, body, _new_etag())

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        if etag is None:
            sql = "INSERT OR IGNORE INTO objects VALUES (?, ?, ?)"
            written = self._write(sql, key, body, _new_etag())
        else:
            sql = "UPDATE objects SET body = ?, etag = ? WHERE key = ? AND etag = ?"
            written = self._write(sql, body, _new_etag(), key, etag)
        if not written:
            raise LostRace(key)

    def delete(self, key: str) -> None:
        self._write("DELETE FROM objects WHERE key = ?", key)

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        return (key for (key,) in self._listing("key", prefix, after))

    def etags(self, prefix: str, after: str = "") -> Iterator[tuple[str, str]]:
        """Yield what `keys` does, each with its ETag."""
        return self._listing("key, etag", prefix, after)

    def _listing(self, columns: str, prefix: str, after: str) -> Iterator[Any]:
        # No key holds NUL, so `after` and a NUL is the first text that can follow `after`.
        start = max(prefix, after + "\0")
        sql = f"SELECT {columns} FROM objects WHERE key >= ? ORDER BY key LIMIT {_PAGE}"
        while page := self._read(sql, start):
            for row in page:
                if not row[0].startswith(prefix):
                    return
                yield row
            start = page[-1][0] + "\0"

    def absent(self, keys: Sequence[str]) -> set[str]:
        """Return the keys that have no object.

        One query takes one lock, where each `get` takes its own.
        """
        absent = set(keys)
        for start in range(0, len(keys), _VARIABLES):
            some = keys[start : start + _VARIABLES]
            sql = f"SELECT key FROM objects WHERE key IN ({','.join('?' * len(some))})"
            absent.difference_update(key for (key,) in self._read(sql, *some))
        return absent

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Run the work in one transaction, so that all its writes cost one sync to disk."""
        was_batch, self._session.is_batch = self._session.is_batch, True
        try:
            return [work(item) for item in items]
        finally:
            self._session.is_batch = was_batch
            if not was_batch and self._connection().in_transaction:
                self._read("COMMIT")

    def _read(self, sql: str, *values: object) -> list[Any]:
        try:
            return self._connection().execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise _failure(error) from error

    def _write(self, sql: str, *values: object) -> int:
        connection = self._connection()
        try:
            if self._session.is_batch and not connection.in_transaction:
                connection.execute("BEGIN IMMEDIATE")
            return connection.execute(sql, values).rowcount
        except sqlite3.Error as error:
            raise _failure(error) from error

    def _connection(self) -> sqlite3.Connection:
        if self._session.connection is None:
            try:
                connection = sqlite3.connect(self.path, timeout=_LOCK_SECONDS, isolation_level=None)
                _set_up(connection)
            except sqlite3.Error as error:
                raise _failure(error) from error
            self._session.connection = connection
        return self._session.connection


def _set_up(connection: sqlite3.Connection) -> None:
    """Run `_SCHEMA`, and retry while the file is locked.

    SQLite does not wait for a lock when it switches a new file to WAL mode.
    """
    deadline = time.monotonic() + _LOCK_SECONDS
    while True:
        try:
            connection.executescript(_SCHEMA)
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _new_etag() -> str:
    return f"{random.getrandbits(64):016x}"


def _failure(error: sqlite3.Error) -> StorageError:
    return StorageError(f"The embedded store failed: {error}.")
