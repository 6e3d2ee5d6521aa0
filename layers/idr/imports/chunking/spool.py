"""Grouping rows by record, on disk, so that memory does not grow with the file."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path

import orjson

from idr import limits
from idr.errors import FileRefused
from idr.imports.rows import Row

CHUNK_ROWS = 2000
_NOT_ORJSON = " "  # marks a row that orjson cannot encode: a lone surrogate, or a huge number
_CHUNK_BYTES = 4 * 1024**2

# A record's object key and its rows, each still as JSON. Rows with an outcome have the key "".
Group = tuple[str, list[str]]


class Spool:
    """A temporary SQLite table that takes rows in any order, and gives them back by record."""

    def __init__(self, folder: Path) -> None:
        self._db = sqlite3.connect(folder / "spool.sqlite3", isolation_level=None)
        self._db.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -16384;"
            "CREATE TABLE rows (key TEXT NOT NULL, row TEXT NOT NULL);"
            "BEGIN;"  # never committed: the file ends with the import
        )

    def add(self, placed: Iterable[tuple[str, Row]]) -> None:
        """Add rows, each with its record's object key."""
        encoded = [(key, _encode(row)) for key, row in placed]
        try:
            self._db.executemany("INSERT INTO rows VALUES (?, ?)", encoded)
        except sqlite3.OperationalError as error:
            raise FileRefused(f"The rows could not be sorted: {error}.") from None

    def chunks(self) -> Iterator[list[Group]]:
        """Yield chunks of about `CHUNK_ROWS` rows. A record's rows are never split between two."""
        chunk: list[Group] = []
        rows = size = 0
        for group in self._groups():
            chunk.append(group)
            rows += len(group[1])
            size += sum(map(len, group[1]))
            if rows >= CHUNK_ROWS or size >= _CHUNK_BYTES:
                yield chunk
                chunk, rows, size = [], 0, 0
        if chunk:
            yield chunk

    def close(self) -> None:
        """Close the database. Its file is left for the owner of the folder to remove."""
        self._db.close()

    def _groups(self) -> Iterator[Group]:
        # Only the keys are sorted, which keeps the disk that sorting needs small.
        self._db.execute("CREATE INDEX IF NOT EXISTS by_key ON rows (key)")
        ordered = self._db.execute("SELECT key, row FROM rows ORDER BY key, rowid")
        for object_key, pairs in groupby(ordered, itemgetter(0)):
            rows = map(itemgetter(1), pairs)
            if object_key:
                yield object_key, list(islice(rows, limits.IMPORT_ROWS_PER_RECORD))
                rows = map(_one_too_many, rows)
            yield from (("", [row]) for row in rows)


def _encode(row: Row) -> str:
    fields = row[:-1]  # it has no effects until it is written
    try:
        return orjson.dumps(fields).decode()
    except TypeError:
        return _NOT_ORJSON + json.dumps(fields)


def decode(row: str) -> Row:
    """Rebuild a row from the JSON that a `Group` holds."""
    return Row(*(json.loads(row) if row[0] == _NOT_ORJSON else orjson.loads(row)))


def _one_too_many(row: str) -> str:
    message = f"is over the limit of {limits.IMPORT_ROWS_PER_RECORD:,} rows for one record"
    return _encode(decode(row).with_outcome("refused", ("identificationKey", message)))
