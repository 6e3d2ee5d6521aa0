"""The SQLite tables of a shard. Their column `n` numbers the records in object key order.

Plain SQLite is enough. FTS5 may be missing on Lambda, and finds no word within CJK text.
"""

import sqlite3
import tempfile
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.domain.records.actions import Action
from idr.errors import StorageError
from idr.search import shard_cache
from idr.search.entries import Entry, IndexedLink, IndexRow, Terms
from idr.search.manifest import Shard
from idr.stores import Store

_TERMS = ", ".join(Terms._fields)
_ENTRY = ", ".join(Entry._fields)
# A search reads all of `terms`, so that table holds nothing else. `aims` holds the links.
_TABLES = f"""
CREATE TABLE terms (n INTEGER PRIMARY KEY, state, updated_at, {_TERMS});
CREATE TABLE entries (n INTEGER PRIMARY KEY, etag, due, {_ENTRY});
CREATE TABLE aims (n INTEGER, {", ".join(IndexedLink._fields)});
CREATE TABLE actions (n INTEGER, {", ".join(Action._fields)});
"""


class ShardFile(NamedTuple):
    """An open shard file, and how many records it has rows for."""

    connection: sqlite3.Connection
    rows: int

    def query(self, sql: str, values: Sequence[object] = ()) -> list[Any]:
        """Run a SQL statement, and return all its rows."""
        return self.connection.execute(sql, values).fetchall()

    def entry(self, n: int) -> Entry:
        """Return the entry of row `n`."""
        return Entry(*self.query(f"SELECT {_ENTRY} FROM entries WHERE n = ?", [n])[0])

    def key_at(self, n: int) -> str:
        """Return the object key of row `n`."""
        return str(self.query("SELECT object_key FROM entries WHERE n = ?", [n])[0][0])

    def count_to(self, object_key: str, *, with_it: bool = True) -> int:
        """Return how many rows have object keys up to this one. Bisecting saves a SQL index."""
        bisect = bisect_right if with_it else bisect_left
        return bisect(range(self.rows), object_key, key=self.key_at)

    def between(self, after: str, until: str) -> str:
        """Return the SQL condition for object keys above `after`, up to and including `until`."""
        return f"n BETWEEN {self.count_to(after)} AND {self.count_to(until) - 1}"

    def within(self, shard: Shard) -> str:
        """Return the SQL condition for a shard's own rows.

        A shard that was cut short has no digest, and its file holds more than its range.
        """
        return "1" if shard.digest else self.between(shard.after, shard.until)


@contextmanager
def open_shard(store: Store, namespace: str, shard: Shard) -> Iterator[ShardFile]:
    """Open a shard's file for the length of a `with` block."""
    with closing(shard_cache.connect(store, namespace, shard.file)) as connection:
        connection.create_function("folded", 2, _folded)
        (rows,) = connection.execute("SELECT coalesce(max(n) + 1, 0) FROM terms").fetchone()
        yield ShardFile(connection, rows)


@contextmanager
def in_memory(rows: Sequence[IndexRow]) -> Iterator[ShardFile]:
    """Put rows in a database in memory, for the length of a `with` block."""
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.create_function("folded", 2, _folded)
        connection.executescript(_TABLES)
        numbered = list(enumerate(rows))
        tables: dict[str, list[tuple[object, ...]]] = {
            "terms": [(n, r.entry.state, r.entry.updated_at, *r.terms) for n, r in numbered],
            "entries": [(n, r.etag, r.due, *r.entry) for n, r in numbered],
            "aims": [(n, *link) for n, r in numbered for link in r.links],
            "actions": [(n, *action) for n, r in numbered for action in r.actions],
        }
        for table, values in tables.items():
            if values:
                marks = ", ".join("?" * len(values[0]))
                connection.executemany(f"INSERT INTO {table} VALUES ({marks})", values)
        connection.commit()
        yield ShardFile(connection, len(rows))


def serialize(rows: Sequence[IndexRow]) -> bytes:
    """Return the bytes of a shard file that holds the rows."""
    # Not `Connection.serialize`, which some builds of Python lack.
    try:
        with tempfile.TemporaryDirectory(dir=shard_cache.made_folder()) as folder:
            path = Path(folder, "shard")
            with in_memory(rows) as file, closing(sqlite3.connect(path)) as copy:
                copy.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
                file.connection.backup(copy)
            return path.read_bytes()
    except (OSError, sqlite3.OperationalError) as error:
        raise StorageError(f"The catalogue cannot be written to disk: {error}.") from error


def read_rows(store: Store, namespace: str, shard: Shard) -> list[IndexRow]:
    """Return all the rows in a shard's range."""
    if not shard.file:
        return []
    with open_shard(store, namespace, shard) as file:
        in_range = file.within(shard)
        terms = file.query(f"SELECT {_TERMS} FROM terms WHERE {in_range} ORDER BY n")
        entries = file.query(f"SELECT * FROM entries WHERE {in_range} ORDER BY n")
        actions = defaultdict[int, list[Action]](list)
        for n, *action in file.query(f"SELECT * FROM actions WHERE {in_range}"):
            actions[n].append(Action(*action))
        by_number = {
            n: IndexRow(etag, Entry(*entry), Terms(*words), [], due, actions[n])
            for (n, etag, due, *entry), words in zip(entries, terms, strict=True)
        }
        for n, *link in file.query(f"SELECT * FROM aims WHERE {in_range}"):
            by_number[n].links.append(IndexedLink(*link))
    return list(by_number.values())


def _folded(key: str, folds: str) -> str:
    return folding.folded(_part_with(folds), key)


@cache
def _part_with(folds: str) -> ApplicationIdentifier:
    return ApplicationIdentifier.from_document({"fold": folds.split()})
