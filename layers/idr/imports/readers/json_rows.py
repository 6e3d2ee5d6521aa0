"""JSON and JSON Lines. Each value is recognised by its own members."""

import re
from collections.abc import Iterator
from typing import Any

from idr.domain.documents import Document
from idr.errors import FileRefused, InvalidInput
from idr.fileformats.files import TextFile
from idr.imports.readers import json_values, linked_art, linksets, resolver_ce, tables
from idr.imports.rows import ImportContext, Row, Source, refused

_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]"\d]')
_MAX_TABLES = 1000


def recognises(start: str, name: str) -> bool:
    # A comment or a code fence is broken JSON, and should be refused as that, not as a table.
    is_named = re.search(r"\.json(ld)?(\.gz)?$", name, re.IGNORECASE) and start[0] in "[{/#`"
    return bool(_START.match(start) or is_named or json_values.is_named_as_lines(name))


def read(reading: ImportContext, file: TextFile, name: str) -> Iterator[Row]:
    reader = _Reader(reading, name)
    for number, value in json_values.values(file, name):
        yield from reader.rows(number, value)


class _Reader:
    def __init__(self, reading: ImportContext, name: str) -> None:
        self._reading = reading
        self._name = name
        self._source = reading.add_source(Source(name))
        self._tables: dict[tuple[str, ...], tables.Table | str] = {}

    def rows(self, number: int, value: Any) -> Iterator[Row]:
        if isinstance(value, InvalidInput):
            yield refused(self._source, number, "", value.faults[0].message)
        elif not isinstance(value, dict):
            yield refused(self._source, number, "", "is not a JSON object")
        else:
            yield from self._by_shape(Row(self._source, number, "registration", value))

    def _by_shape(self, row: Row) -> Iterator[Row]:
        value = row.data
        if "responses" in value:
            is_export = "formatVersion" in value and "versionHistory" in value
            yield row._replace(kind="record") if is_export else row
        elif "applicationIdentifiers" in value:
            yield row._replace(kind="scheme")
        elif "linkset" in value:
            yield from linksets.rows(self._reading, row)
        elif "anchor" in value and "links" in value:
            yield resolver_ce.row(self._reading, row)
        elif "anchor" in value and any(map(linksets.is_targets, value.values())):
            yield from linksets.rows(self._reading, row._replace(data={"linkset": [value]}))
        elif linked_art.recognises(value):
            yield from linked_art.rows(self._reading, row)
        else:
            yield from self._flat(row.number, dict(_flattened(value)))

    def _flat(self, number: int, value: Document) -> list[Row]:
        """A database export: each object is a row of a table, and its members are the columns."""
        header, cells = tuple(value), list(value.values())
        if header not in self._tables and len(self._tables) < _MAX_TABLES:
            try:
                self._tables[header] = tables.Table(
                    self._reading, list(header), Source(self._name), below=[cells]
                )
            except FileRefused as error:
                self._tables[header] = str(error)
        table = self._tables.get(header, f"The file has over {_MAX_TABLES:,} shapes of object.")
        if isinstance(table, str):
            return [refused(self._source, number, "", table)]
        return table.links(number, cells) or [refused(self._source, number, "", "is empty")]


def _flattened(value: Document, stem: str = "") -> Iterator[tuple[str, Any]]:
    """`{"url": {"fr": ...}}` is the column `url.fr`."""
    for name, member in value.items():
        if isinstance(member, dict):
            yield from _flattened(member, f"{stem}{name}.")
        else:
            yield stem + name, member
