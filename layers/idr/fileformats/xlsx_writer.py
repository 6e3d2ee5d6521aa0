"""Writing .xlsx workbooks in which every cell is text."""

import re
from collections.abc import Iterable, Sequence
from typing import IO, Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from idr.fileformats.sheets import Cell

_ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_NEEDS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

Table = tuple[Sequence[str], Iterable[Sequence[str | Cell]]]  # a header, and rows


def write(out: IO[bytes], tables: Iterable[Table]) -> None:
    """A sheet for each table, or several for a long one. A `Cell` may forgo the text format."""
    book = openpyxl.Workbook(write_only=True)
    for header, rows in tables:
        sheet = _sheet(book, header)
        for count, row in enumerate(rows):
            if count and not count % _ROWS_PER_SHEET:
                sheet = _sheet(book, header)
            sheet.append([_cell(sheet, cell) for cell in row])
    book.save(out)


def _sheet(book: Any, header: Sequence[str]) -> Any:
    sheet = book.create_sheet(f"Links {len(book.worksheets) + 1}".removesuffix(" 1"))
    sheet.freeze_panes = "A2"
    for number in range(1, len(header) + 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width, column.number_format = 24, "@"  # so that what is typed later stays text
    names = [_cell(sheet, name) for name in header]
    for name in filter(None, names):
        name.font = Font(bold=True)
    sheet.append(names)
    return sheet


def escaped(text: str) -> str:
    """With Excel's escapes for what XML cannot carry."""
    return _NEEDS_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", text)


def _cell(sheet: Any, given: str | Cell) -> Any:
    text, is_text = (given, True) if isinstance(given, str) else (str(given.value), given.is_text)
    if not text:
        return None
    cell = WriteOnlyCell(sheet, escaped(text))
    cell.data_type = "s"  # openpyxl would take `=1+1` for a formula
    if is_text:
        cell.number_format = "@"
    return cell
