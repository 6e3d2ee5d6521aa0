"""Writes .xlsx workbooks in which every cell is text.

openpyxl would need many minutes for millions of rows, and one worker must finish an export. So it
writes only the empty workbook. Rows are written as XML, in parts, and spliced in.
"""

import gzip
import io
import re
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache
from itertools import islice
from typing import IO, Any
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from idr.fileformats.sheets import Cell

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header

_MAX_CELL_CHARACTERS = 32_767  # Excel's limit
_NEEDS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET = re.compile(r"xl/worksheets/sheet\d+\.xml")
_SAMPLE_ROW = re.compile(rb'<row r="2".*? s="(?P<style>\d+)".*?</row>', re.DOTALL)

OutputTable = tuple[Sequence[str], Iterable[Sequence[str | Cell]]]  # a header, and rows
_WrittenTable = tuple[Sequence[str], Iterator[bytes], int]  # a header, rows as XML, and how many


def write(out: IO[bytes], tables: Iterable[OutputTable]) -> None:
    """Write a sheet for each table, or several for a long one."""
    with ExitStack() as stack:
        written = []
        for header, rows in tables:
            count = write_part(rows, part := stack.enter_context(tempfile.TemporaryFile()))
            part.seek(0)
            written.append((header, read_part(part), count))
        _splice(out, written)


def write_part(rows: Iterable[Sequence[str | Cell]], out: IO[bytes]) -> int:
    """Write rows as compressed XML, one to a line, and return how many there were."""
    count = 0
    with gzip.GzipFile(fileobj=out, mode="wb", compresslevel=1) as packed:
        for row in rows:  # rows and cells need no numbers where none is left out
            packed.write(f"<row>{''.join(map(_cell_xml, row))}</row>\n".encode())
            count += 1
    return count


def read_part(file: IO[bytes]) -> Iterator[bytes]:
    """Yield the rows that `write_part` wrote."""
    with gzip.GzipFile(fileobj=file, mode="rb") as packed:
        yield from packed


def assemble(out: IO[bytes], header: Sequence[str], rows: Iterable[bytes], count: int) -> None:
    """Write a workbook of one table, whose `count` rows come from `read_part`."""
    _splice(out, [(header, iter(rows), count)])


def escaped(text: str) -> str:
    """Apply Excel's escapes for the characters that XML cannot carry."""
    return _NEEDS_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", text)


def _splice(out: IO[bytes], tables: list[_WrittenTable]) -> None:
    sheets = [table for table in tables for _ in range(max(1, -(-table[2] // ROWS_PER_SHEET)))]
    with (
        _empty_workbook([header for header, _, _ in sheets]) as frame,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in frame.namelist():
            if not (sheets and _SHEET.fullmatch(name)):
                book.writestr(name, frame.read(name))
                continue
            _, rows, count = sheets.pop(0)
            head, _, tail = _SAMPLE_ROW.split(frame.read(name))
            # Some spreadsheets refuse ZIP64, so it is only for sheets that may pass 2 GB.
            with book.open(name, "w", force_zip64=count > 250_000) as sheet:
                sheet.write(head)
                own = islice(rows, ROWS_PER_SHEET)
                while block := b"".join(islice(own, 500)):
                    sheet.write(block)
                sheet.write(tail)


def _empty_workbook(headers: Sequence[Sequence[str]]) -> zipfile.ZipFile:
    """Make a sheet for each header, with one sample row where its own rows will go."""
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for number, header in enumerate(headers, 1):
        sheet = book.create_sheet(f"Links {number}".removesuffix(" 1"))
        sheet.freeze_panes = "A2"
        for place in range(1, len(header) + 1):
            column = sheet.column_dimensions[get_column_letter(place)]
            column.width, column.number_format = 24, "@"  # so that what is typed later stays text
        names = [_text_cell(sheet, name, Font(bold=True)) if name else None for name in header]
        sheet.append(names)
        sheet.append([_text_cell(sheet, "sample")])
    book.save(file)
    return zipfile.ZipFile(file)


def _text_cell(sheet: Any, text: str, font: Font | None = None) -> Any:
    cell = WriteOnlyCell(sheet, escaped(text))
    cell.data_type, cell.number_format = "s", "@"  # openpyxl would take `=1+1` for a formula
    if font:
        cell.font = font
    return cell


def _cell_xml(cell: str | Cell) -> str:
    """Write one cell. A `Cell` that was not text goes without the text format."""
    text, is_text = (cell, True) if isinstance(cell, str) else (str(cell.value), cell.is_text)
    if not text:
        return "<c/>"
    style = _text_style() if is_text else "0"
    xml = escape(escaped(text)[:_MAX_CELL_CHARACTERS]).replace("\n", "&#10;")
    return f'<c s="{style}" t="inlineStr"><is><t xml:space="preserve">{xml}</t></is></c>'


@cache
def _text_style() -> str:
    with _empty_workbook([["header"]]) as frame:
        _, style, _ = _SAMPLE_ROW.split(frame.read("xl/worksheets/sheet1.xml"))
    return style.decode()
