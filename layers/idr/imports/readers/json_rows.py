"""Reads JSON and JSON Lines, and tells each value's format by its members."""

import re
from collections.abc import Iterator
from typing import Any

from idr.domain import Document
from idr.errors import FileRefused, InvalidInput
from idr.fileformats.files import TextFile
from idr.imports.readers import json_values, linked_art, linksets, resolver_ce, tables
from idr.imports.rows import ImportContext, Row, Source, refused

_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]"\d]')
_MAX_TABLES = 1000

# By an object's member names: the reader for such objects, or why they are refused.
_Shapes = dict[tuple[str, ...], tables.TableReader | str]


def is_json(start: str, name: str) -> bool:
    """Return True if a file is JSON, judging by its name and the start of its text."""
    # A comment or a code fence is broken JSON, and should be refused as that, not as a table.
    is_named = re.search(r"\.json(ld)?(\.gz)?$", name, re.IGNORECASE) and start[0] in "[{/#`"
    return bool(_START.match(start) or is_named or json_values.is_named_as_lines(name))


def read_json(context: ImportContext, file: TextFile, name: str) -> Iterator[Row]:
    """Yield the rows of each value in the file. A value that is no object is refused."""
    source = context.add_source(Source(name))
    shapes: _Shapes = {}
    for number, value in json_values.read_values(file, name):
        if isinstance(value, InvalidInput):
            yield refused(source, number, "", value.faults[0].message)
        elif not isinstance(value, dict):
            yield refused(source, number, "", "is not a JSON object")
        else:
            yield from _by_shape(context, Row(source, number, "registration", value), name, shapes)


def _by_shape(context: ImportContext, row: Row, name: str, shapes: _Shapes) -> Iterator[Row]:
    """Yield the rows of one JSON object, through the reader that its members call for."""
    value = row.data
    if "responses" in value:
        is_export = "formatVersion" in value and "versionHistory" in value
        yield row._replace(kind="record") if is_export else row
    elif "applicationIdentifiers" in value:
        yield row._replace(kind="scheme")
    elif "linkset" in value:
        yield from linksets.read_linkset(context, row)
    elif "anchor" in value and "links" in value:
        yield resolver_ce.read_resolver_ce(context, row)
    elif "anchor" in value and any(map(linksets.is_target_list, value.values())):
        yield from linksets.read_linkset(context, row._replace(data={"linkset": [value]}))
    elif linked_art.is_linked_art(value):
        yield from linked_art.read_linked_art(context, row)
    else:
        yield from _as_table_row(context, row, name, shapes)


def _as_table_row(context: ImportContext, row: Row, name: str, shapes: _Shapes) -> list[Row]:
    """Read an object as a table's row whose columns are its members, as a database exports it."""
    columns = dict(_flattened(row.data))
    header, cells = tuple(columns), list(columns.values())
    if header not in shapes and len(shapes) < _MAX_TABLES:
        try:
            shapes[header] = tables.TableReader(context, list(header), Source(name), below=[cells])
        except FileRefused as error:
            shapes[header] = str(error)
    table = shapes.get(header, f"The file has over {_MAX_TABLES:,} shapes of object.")
    if isinstance(table, str):
        return [refused(row.source, row.number, "", table)]
    return table.read_row(row.number, cells) or [refused(row.source, row.number, "", "is empty")]


def _flattened(value: Document, stem: str = "") -> Iterator[tuple[str, Any]]:
    """Yield nested members under dotted names: `{"url": {"fr": ...}}` is the column `url.fr`."""
    for name, member in value.items():
        if isinstance(member, dict):
            yield from _flattened(member, f"{stem}{name}.")
        else:
            yield stem + name, member
