"""XLSX workbooks. Every visible sheet that has a key and a URL column is read."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import openpyxl

from idr import limits
from idr.errors import FileRefused
from idr.imports import cells, files
from idr.imports.readers import columns, tables
from idr.imports.readers.tables import Cells, Header
from idr.imports.rows import Reading, Row, Source

# Resolver CE's template shows labels in its rows, and keeps their codes on these sheets.
# By sheet: the field, the label's column and the code's column.
_LOOKUP_SHEETS = {
    "LinkTypes": ("linkType", 0, 1),
    "Languages": ("hreflang", 1, 0),
    "Contexts": ("context", 0, 1),
    "MediaTypes": ("mimeType", 0, 1),
}
_ZERO_FORMAT = re.compile(r"(0+)(?:\.(0+))?")
# openpyxl has no error of its own for a damaged part.
_DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, ValueError, TypeError, OSError)


def read(reading: Reading, path: Path, name: str) -> Iterator[Row]:
    try:
        _check_size(path)
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            yield from _sheets(reading, book, name)
    except (*_DAMAGE, EOFError) as error:
        raise FileRefused(f"This is not an .xlsx workbook that can be read: {error}.") from None


def _sheets(reading: Reading, book: Any, name: str) -> Iterator[Row]:
    found = tables.finder(reading)
    lookups = dict(_lookup(book[title]) for title in _LOOKUP_SHEETS if title in book)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tops = [list(islice(_rows(sheet), tables.HEADER_SEARCH_ROWS)) for sheet in sheets]
    headers = [_with_upper_names(found, tables.find_header(found, top), top) for top in tops]
    if not sheets:
        raise FileRefused("The workbook has no visible sheet.")
    # With no usable sheet, the likeliest one is read, so that its refusal names its columns.
    likeliest = max(headers, key=lambda header: (header.score, len(header.names)))
    for sheet, header, top in zip(sheets, headers, tops, strict=True):
        source = Source(name, sheet.title if len(sheets) > 1 else "")
        if header.is_complete or header is likeliest:
            tables.offer_preview(reading, found, header, top)
            table = tables.Table(reading, header.names, source, lookups)
            below = islice(enumerate(_rows(sheet), 1), header.position + 1, None)
            # Cells cannot shift here, so one beyond the header is only a jotting.
            yield from table.rows((n, row[: len(header.names)]) for n, row in below if row)
        elif sheet.title not in _LOOKUP_SHEETS and any(map(any, top)):
            remark = "This sheet has no key and URL columns, so it was not read."
            reading.remarks.append((reading.add_source(source), remark))


def _rows(sheet: Any) -> Iterator[Cells]:
    sheet.reset_dimensions()  # the stated size is often wrong, either way
    return ([_value(cell) for cell in row] for row in sheet.iter_rows())


def _value(cell: Any) -> object:
    """The value, with the zeros that its number format shows."""
    value = cell.value
    if cell.data_type == "e":
        return None
    if type(value) in (int, float) and (match := _ZERO_FORMAT.fullmatch(cell.number_format or "")):
        places = len(match[2] or "")
        if 0 <= value < 10**15 and round(value, places) == value:
            return f"{value:0{len(match[0])}.{places}f}"
    return value


def _with_upper_names(found: columns.Finder, header: Header, top: list[Cells]) -> Header:
    """In a header of two rows, a column may be named only in the upper one."""
    if not header.position:
        return header
    upper = chain(map(cells.text, top[header.position - 1]), [""] * len(header.names))
    names = [
        above if not columns.normal(name) and found.score([above]) else name
        for name, above in zip(header.names, upper, strict=False)
    ]
    return header._replace(names=names)


def _lookup(sheet: Any) -> tuple[str, dict[str, str]]:
    field, label, code = _LOOKUP_SHEETS[sheet.title]
    pairs = (list(map(cells.text, row[:2])) for row in islice(_rows(sheet), 1000))
    return field, {p[label].casefold(): p[code] for p in pairs if len(p) == 2 and all(p)}


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    files.check_ratio(unpacked, path.stat().st_size)
    if unpacked > limits.IMPORT_WORKBOOK_BYTES:
        megabytes = limits.IMPORT_WORKBOOK_BYTES // 1024**2
        raise FileRefused(f"The workbook is over the limit of {megabytes} MB, unpacked. Use CSV.")
