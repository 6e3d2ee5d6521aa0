"""Reads JSON and JSON Lines, and tells each value's format by its members."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any

from idr.domain import Document
from idr.errors import FileRefused, InvalidInput, quoted
from idr.fileformats.files import TextFile
from idr.imports.columns.by_values import KEY
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.readers import (
    json_values,
    json_wrappers,
    linked_art,
    linksets,
    resolver_ce,
    tables,
)
from idr.imports.readers.json_values import NumberedValues
from idr.imports.rows import ImportContext, Row, Source, refused

_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]"\d]')
_MAX_TABLES = 1000
_SURE = 2
_OTHER_LINES = {"issuedCounter", "issuedRun", "storedBrand", "storedMembership"}  # of a backup

# By an object's member names: the reader for such objects, or why they are refused.
_Shapes = dict[tuple[str, ...], tables.TableReader | str]
_Reader = Callable[[ImportContext, Row], Iterable[Row]]


def is_json(start: str, name: str) -> bool:
    """Return True if a file is JSON, judging by its name and the start of its text."""
    # A comment or a code fence is broken JSON, and should be refused as that, not as a table.
    is_named = re.search(r"\.json(ld)?(\.gz)?$", name, re.IGNORECASE) and start[0] in "[{/#`"
    return bool(_START.match(start) or is_named or json_values.is_named_as_lines(name))


def read_json(context: ImportContext, file: TextFile, name: str) -> Iterator[Row]:
    """Yield the rows of each value in the file. A value that is no object is refused."""
    source = context.add_source(Source(name))
    shapes: _Shapes = {}
    for number, value in _unwrapped(context, json_values.read_values(file, name), name):
        if isinstance(value, InvalidInput):
            yield refused(source, number, "", value.faults[0].message)
        elif not isinstance(value, dict):
            yield refused(source, number, "", "is not a JSON object")
        else:
            row, reader = Row(source, number, "registration", value), _reader_of(value)
            yield from reader(context, row) if reader else _as_table_row(context, row, name, shapes)


def _unwrapped(context: ImportContext, values: NumberedValues, name: str) -> NumberedValues:
    """Return a file's values, or if it has one object that is no row, the rows within that."""
    first = list(islice(values, 2))
    is_one_object = len(first) == 1 and isinstance(first[0][1], dict)
    rows = _rows_within(context, first[0][1], name) if is_one_object else []
    return enumerate(rows, 1) if rows else chain(first, values)


def _rows_within(context: ImportContext, value: Document, name: str) -> list[Any]:
    """Return the items of an object's arrays of rows, and warn of any that might be more."""
    own = _likeness(context, value)
    arrays = json_wrappers.arrays_in(value) if own < _SURE else []
    ranked = [(_likeness(context, array.items[0]), array) for array in arrays]
    if own:  # a page of results may have an `id` and a `url`, but so may an item with pictures
        ranked = [(rank, array) for rank, array in ranked if rank and array.is_named_as_rows]
    if not ranked:
        return []
    best, main = max(ranked, key=lambda pair: (pair[0], pair[1].is_named_as_rows))
    chosen = []
    for rank, array in ranked:
        if (
            array is main
            or rank == _SURE
            or (best and array.items[0].keys() == main.items[0].keys())
        ):
            chosen += array.items
        elif rank:
            context.warn(
                Source(name), f"Only {quoted(main.name)} was read, and not {quoted(array.name)}."
            )
    return chosen


def _likeness(context: ImportContext, value: Document) -> int:
    """Return 0 if an object is no row, `_SURE` if its key is mapped, named or a GTIN, or else 1."""
    if _reader_of(value):
        return _SURE
    columns = dict(_flattened(value))
    finder = tables.column_finder(context)
    layout = ColumnLayout(context, finder, [*columns], [[*columns.values()]])
    if layout.problem:
        return 0
    key = layout.columns[KEY]
    is_named = KEY in finder.mapping or finder.key_type_of(layout.header[key])
    return _SURE if is_named or layout.samples[key].is_gtins else 1


def _reader_of(value: Document) -> _Reader | None:
    """Return the reader that an object's members call for, or None if it is a table's row."""
    if "responses" in value:
        is_export = "formatVersion" in value and "versionHistory" in value
        return lambda _, row: [row._replace(kind="record") if is_export else row]
    if "applicationIdentifiers" in value:
        return lambda _, row: [row._replace(kind="scheme")]
    if len(value) == 1 and value.keys() <= _OTHER_LINES:
        return lambda _, row: [row._replace(kind="other")]
    if "linkset" in value:
        return linksets.read_linkset
    if "anchor" in value and "links" in value:
        return lambda context, row: [resolver_ce.read_resolver_ce(context, row)]
    if "anchor" in value and any(map(linksets.is_target_list, value.values())):
        return lambda c, row: linksets.read_linkset(c, row._replace(data={"linkset": [value]}))
    return linked_art.read_linked_art if linked_art.is_linked_art(value) else None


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
