"""A volume's tables. Rows are numbered in the order of their object keys.

Plain SQLite is enough. FTS5 may be missing on Lambda, and finds no word within CJK text.
"""

import sqlite3
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from typing import Any, NamedTuple

from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.search import shard_cache
from idr.search.entries import Aim, Entry, Row, Terms
from idr.search.manifest import Volume
from idr.stores import Store

# A search reads through `terms`, so that holds nothing else.
_TABLES = f"""
CREATE TABLE terms (n INTEGER PRIMARY KEY, state, updated_at, {", ".join(Terms._fields)});
CREATE TABLE entries (n INTEGER PRIMARY KEY, etag, due, {", ".join(Entry._fields)});
CREATE TABLE aims (n INTEGER, {", ".join(Aim._fields)});
"""
_ENTRY = ", ".join(Entry._fields)


class Opened(NamedTuple):
    connection: sqlite3.Connection
    rows: int

    def ask(self, sql: str, values: Sequence[object] = ()) -> list[Any]:
        return self.connection.execute(sql, values).fetchall()

    def entry(self, n: int) -> Entry:
        return Entry(*self.ask(f"SELECT {_ENTRY} FROM entries WHERE n = ?", [n])[0])

    def key_at(self, n: int) -> str:
        return str(self.ask("SELECT object_key FROM entries WHERE n = ?", [n])[0][0])

    def count_to(self, object_key: str, *, with_it: bool = True) -> int:
        """How many rows come before a key. Bisecting saves an index."""
        bisect = bisect_right if with_it else bisect_left
        return bisect(range(self.rows), object_key, key=self.key_at)

    def between(self, after: str, until: str) -> str:
        """The condition that a row's key is over one, up to and with the other."""
        return f"n BETWEEN {self.count_to(after)} AND {self.count_to(until) - 1}"

    def within(self, volume: Volume) -> str:
        """The condition that a row is the volume's. One that was cut short shares its file."""
        return "1" if volume.digest else self.between(volume.after, volume.until)


@contextmanager
def opened(store: Store, namespace: str, volume: Volume) -> Iterator[Opened]:
    with closing(shard_cache.connect(store, namespace, volume.file)) as connection:
        connection.create_function("folded", 2, _folded)
        (rows,) = connection.execute("SELECT coalesce(max(n) + 1, 0) FROM terms").fetchone()
        yield Opened(connection, rows)


@contextmanager
def in_memory(rows: Sequence[Row]) -> Iterator[Opened]:
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.create_function("folded", 2, _folded)
        connection.executescript(_TABLES)
        numbered = list(enumerate(rows))
        tables: dict[str, list[tuple[object, ...]]] = {
            "terms": [(n, r.entry.state, r.entry.updated_at, *r.terms) for n, r in numbered],
            "entries": [(n, r.etag, r.due, *r.entry) for n, r in numbered],
            "aims": [(n, *aim) for n, r in numbered for aim in r.aims],
        }
        for table, values in tables.items():
            if values:
                marks = ", ".join("?" * len(values[0]))
                connection.executemany(f"INSERT INTO {table} VALUES ({marks})", values)
        connection.commit()
        yield Opened(connection, len(rows))


def database(rows: Sequence[Row]) -> bytes:
    with in_memory(rows) as made:
        return made.connection.serialize()


def rows(store: Store, namespace: str, volume: Volume) -> list[Row]:
    if not volume.file:
        return []
    with opened(store, namespace, volume) as file:
        own = file.within(volume)
        terms = file.ask(f"SELECT {', '.join(Terms._fields)} FROM terms WHERE {own} ORDER BY n")
        entries = file.ask(f"SELECT * FROM entries WHERE {own} ORDER BY n")
        found = {
            n: Row(etag, Entry(*entry), Terms(*words), [], due)
            for (n, etag, due, *entry), words in zip(entries, terms, strict=True)
        }
        for n, *aim in file.ask(f"SELECT * FROM aims WHERE {own}"):
            found[n].aims.append(Aim(*aim))
    return list(found.values())


def _folded(key: str, folds: str) -> str:
    return folding.folded(_part_with(folds), key)


@cache
def _part_with(folds: str) -> ApplicationIdentifier:
    return ApplicationIdentifier.from_document({"fold": folds.split()})
