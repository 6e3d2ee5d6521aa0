"""Reads Excel 97 to 2003 workbooks (.xls), through xlrd.

A sheet has 65,536 rows at most, and is loaded whole.
"""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from idr.fileformats import cell_ranges, number_formats, sheets
from idr.fileformats.cell_ranges import CellRange
from idr.fileformats.formulas import CellReference, Hyperlink, HyperlinkEvaluator, Pieces
from idr.fileformats.number_formats import CellStyle
from idr.fileformats.sheets import SheetRow, Worksheet

# [MS-XLS] 2.3 and 2.5.198: records, and the tokens of a formula.
_FORMULA, _SHARED_FORMULA, _END = 0x0006, 0x04BC, 0x000A
_SHARED, _JOIN, _BRACKETS, _TEXT, _SPACING = 0x01, 0x08, 0x15, 0x17, 0x19
_CALLS, _CELLS, _NEAR_CELLS = (0x22, 0x42, 0x62), (0x24, 0x44, 0x64), (0x2C, 0x4C, 0x6C)
_CONCATENATE, _HYPERLINK = 336, 359


def read_xls(path: Path) -> Iterator[Worksheet]:
    """Yield the workbook's sheets, hidden ones too."""
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    try:
        _check_short_streams(path)
        with xlrd.open_workbook(path, logfile=io.StringIO(), **options) as book:
            styles = [_style(book, xf) for xf in book.xf_list]
            for index in range(book.nsheets):
                sheet = book.sheet_by_index(index)
                hidden = {column for column, info in sheet.colinfo_map.items() if info.hidden}
                rows = cell_ranges.apply_ranges(_rows(book, sheet, styles), sorted(_ranges(sheet)))
                yield Worksheet(sheet.name, bool(sheet.visibility), rows, hidden.copy)
                book.unload_sheet(index)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError, AttributeError) as error:
        raise ValueError(str(error)) from None


def has_password(path: Path, error: Exception) -> bool:
    """Return True if `read_xls` failed because of a password, on an .xls or an .xlsx."""
    return "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in path.read_bytes()


def _check_short_streams(path: Path) -> None:
    """Raise `ValueError` if a small workbook's sectors form a loop, which xlrd follows for ever."""
    container = xlrd.compdoc.CompDoc(path.read_bytes(), logfile=io.StringIO())
    for entry in container.dirlist:
        is_workbook = entry.name.lower() in ("workbook", "book")
        sector, seen = entry.first_SID, set()
        while is_workbook and entry.tot_size < container.min_size_std_stream and sector >= 0:
            if sector in seen:
                raise ValueError("its sectors form a loop")
            seen.add(sector)
            sector = container.SSAT[sector]


def _style(book: Any, xf: Any) -> CellStyle:
    stated = book.format_map.get(xf.format_key)
    code = (stated and stated.format_str) or number_formats.BUILT_IN.get(xf.format_key, "General")
    is_struck = book.font_list[xf.font_index].struck_out
    return CellStyle(code, bool(xf.lotus_123_prefix), bool(is_struck))


def _rows(book: Any, sheet: Any, styles: list[CellStyle]) -> Iterator[SheetRow]:
    records = list(_records(book, sheet)) if book.biff_version >= 80 else []
    links, unsaved = _hyperlink_formulas(records), _uncalculated(records)
    evaluator = HyperlinkEvaluator()
    for index in range(sheet.nrows):
        cells = [_value(cell, styles[cell.xf_index], book) for cell in sheet.row(index)]
        for column in unsaved.get(index, ()):
            sheets.put_cell(cells, column, sheets.uncalculated_cell(sheet.name))
        info = sheet.rowinfo_map.get(index)
        row = SheetRow(index + 1, cells, bool(info and info.hidden))
        evaluator.evaluate(row, links.get(index, {}))
        if any(cell is not None for cell in cells):
            yield row


def _value(cell: Any, style: CellStyle, book: Any) -> object:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return number_formats.text_cell(cell.value, style)
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return number_formats.number_cell(float(cell.value), style, bool(book.datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return sheets.error_cell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return None


def _ranges(sheet: Any) -> Iterator[CellRange]:
    for top, below, left, beyond in sheet.merged_cells:
        yield CellRange(top + 1, below, left, beyond - 1)
    for link in sheet.hyperlink_list:
        if link.type == "url":
            url = link.url_or_path + (f"#{link.textmark}" if link.textmark else "")
            yield CellRange(link.frowx + 1, link.lrowx + 1, link.fcolx, link.lcolx, url)


def _uncalculated(records: list[tuple[int, bytes]]) -> dict[int, list[int]]:
    """Return, by row, the columns whose formulas were saved without a result.

    A program that cannot calculate saves empty text as the result of every formula.
    """
    formulas = [record for kind, record in records if kind == _FORMULA]
    by_row: dict[int, list[int]] = defaultdict(list)
    if all(record[6] == 3 and record[12:14] == b"\xff\xff" for record in formulas):
        for record in formulas:
            # One that has "" in it may well mean that.
            if record[22] != _SHARED and bytes([_TEXT, 0]) not in record[22:]:
                row, column = struct.unpack_from("<HH", record)
                by_row[row].append(column)
    return by_row


def _hyperlink_formulas(records: list[tuple[int, bytes]]) -> dict[int, dict[int, Hyperlink]]:
    """Return the `HYPERLINK()` formulas by row and column."""
    by_row: dict[int, dict[int, Hyperlink]] = defaultdict(dict)
    shared: dict[bytes, Hyperlink | None] = {}
    row = column = 0
    for kind, record in records:
        if kind == _FORMULA:
            row, column, size = struct.unpack_from("<HH16xH", record)
            tokens = record[22 : 22 + size]
            is_shared = tokens[:1] == bytes([_SHARED])
            link = shared.get(tokens[1:]) if is_shared else _parse_call(tokens, row, column)
        else:  # it follows the first of the cells that share it
            link = shared[struct.pack("<HH", row, column)] = _parse_call(record[10:], row, column)
        if link:
            by_row[row][column] = link
    return by_row


def _records(book: Any, sheet: Any) -> Iterator[tuple[int, bytes]]:
    """Yield a sheet's formula records, which xlrd passes over."""
    position, kind = book._sh_abs_posn[sheet.number], 0
    while kind != _END:
        kind, size = struct.unpack_from("<HH", book.mem, position)
        position += 4 + size
        if kind in (_FORMULA, _SHARED_FORMULA):
            yield kind, bytes(book.mem[position - size : position])


def _parse_call(tokens: bytes, row: int, column: int) -> Hyperlink | None:
    """Parse the `HYPERLINK()` call in a formula's tokens, which are in reverse Polish order."""
    if struct.pack("<H", _HYPERLINK) not in tokens:
        return None
    stack: list[Pieces] = []
    while tokens:
        kind, size = tokens[0], 1
        if kind in _CALLS:
            size, (count, function) = 4, struct.unpack_from("<BH", tokens, 1)
            if function == _HYPERLINK:
                return Hyperlink(stack[-count], stack[-1], is_certain=len(tokens) == size)
            if function != _CONCATENATE:
                break
            stack[-count:] = [[piece for pieces in stack[-count:] for piece in pieces]]
        elif kind == _JOIN:
            stack[-2:] = [[*stack[-2], *stack[-1]]]
        elif kind in (_TEXT, *_CELLS, *_NEAR_CELLS):
            size, piece = _operand(tokens, row, column)
            stack.append([piece])
        elif kind == _SPACING:
            size = 4
        elif kind != _BRACKETS:
            break
        tokens = tokens[size:]
    is_called = any(struct.pack("<BBH", c, n, _HYPERLINK) in tokens for c in _CALLS for n in (1, 2))
    return Hyperlink(None) if is_called else None


def _operand(tokens: bytes, row: int, column: int) -> tuple[int, str | CellReference]:
    """Return the size and the value of the text or cell reference that the tokens start with."""
    if tokens[0] == _TEXT:
        is_wide = tokens[2] & 1
        size = 3 + tokens[1] * (1 + is_wide)
        return size, tokens[3:size].decode("utf-16-le" if is_wide else "latin-1", "replace")
    down, across, flags = struct.unpack_from("<HBB", tokens, 1)
    is_fixed = not flags & 0x80
    if tokens[0] in _NEAR_CELLS:  # a shared formula counts from its own cell
        down = down if is_fixed else (row + down) % 65_536
        across = (column + across) % 256 if flags & 0x40 else across
    return 5, CellReference(down + 1 if is_fixed else down - row, across, is_fixed)
