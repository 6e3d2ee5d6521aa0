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

# By an object's member names: the reader for such objects, or why they are refused.
_Shapes = dict[tuple[str, ...], tables.Table | str]


def recognises(start: str, name: str) -> bool:
    # A comment or a code fence is broken JSON, and should be refused as that, not as a table.
    is_named = re.search(r"\.json(ld)?(\.gz)?$", name, re.IGNORECASE) and start[0] in "[{/#`"
    return bool(_START.match(start) or is_named or json_values.is_named_as_lines(name))


def read(reading: ImportContext, file: TextFile, name: str) -> Iterator[Row]:
    source = reading.add_source(Source(name))
    shapes: _Shapes = {}
    for number, value in json_values.values(file, name):
        if isinstance(value, InvalidInput):
            yield refused(source, number, "", value.faults[0].message)
        elif not isinstance(value, dict):
            yield refused(source, number, "", "is not a JSON object")
        else:
            yield from _by_shape(reading, Row(source, number, "registration", value), name, shapes)


def _by_shape(reading: ImportContext, row: Row, name: str, shapes: _Shapes) -> Iterator[Row]:
    value = row.data
    if "responses" in value:
        is_export = "formatVersion" in value and "versionHistory" in value
        yield row._replace(kind="record") if is_export else row
    elif "applicationIdentifiers" in value:
        yield row._replace(kind="scheme")
    elif "linkset" in value:
        yield from linksets.rows(reading, row)
    elif "anchor" in value and "links" in value:
        yield resolver_ce.row(reading, row)
    elif "anchor" in value and any(map(linksets.is_targets, value.values())):
        yield from linksets.rows(reading, row._replace(data={"linkset": [value]}))
    elif linked_art.recognises(value):
        yield from linked_art.rows(reading, row)
    else:
        yield from _as_table_row(reading, row, name, shapes)


def _as_table_row(reading: ImportContext, row: Row, name: str, shapes: _Shapes) -> list[Row]:
    """A database export: each object is a row of a table, and its members are the columns."""
    columns = dict(_flattened(row.data))
    header, cells = tuple(columns), list(columns.values())
    if header not in shapes and len(shapes) < _MAX_TABLES:
        try:
            shapes[header] = tables.Table(reading, list(header), Source(name), below=[cells])
        except FileRefused as error:
            shapes[header] = str(error)
    table = shapes.get(header, f"The file has over {_MAX_TABLES:,} shapes of object.")
    if isinstance(table, str):
        return [refused(row.source, row.number, "", table)]
    return table.links(row.number, cells) or [refused(row.source, row.number, "", "is empty")]


def _flattened(value: Document, stem: str = "") -> Iterator[tuple[str, Any]]:
    """`{"url": {"fr": ...}}` is the column `url.fr`."""
    for name, member in value.items():
        if isinstance(member, dict):
            yield from _flattened(member, f"{stem}{name}.")
        else:
            yield stem + name, member
