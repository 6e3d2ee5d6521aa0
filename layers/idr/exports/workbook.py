"""A workbook from parts.

openpyxl would need many minutes for millions of rows, and one worker must finish the file. So it
writes the workbook without them, and chunks write their rows as the XML that is spliced in.
"""

import gzip
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import IO
from xml.sax.saxutils import escape

from idr.fileformats import xlsx_writer

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header

_SHEET = re.compile(r"xl/worksheets/sheet\d+\.xml")
_SAMPLE_ROW = re.compile(rb'<row r="2".*? s="(?P<style>\d+)".*?</row>', re.DOTALL)


def write_part(rows: Iterable[Sequence[str]], out: IO[bytes]) -> int:
    """A line for each row. Rows and cells need no numbers where none is left out."""
    start = f'<c s="{_text_style()}" t="inlineStr"><is><t xml:space="preserve">'
    count = 0
    with gzip.GzipFile(fileobj=out, mode="wb", compresslevel=1) as packed:
        for row in rows:
            cells = (f"{start}{_xml(text)}</t></is></c>" if text else "<c/>" for text in row)
            packed.write(f"<row>{''.join(cells)}</row>\n".encode())
            count += 1
    return count


def read_part(file: IO[bytes]) -> Iterator[bytes]:
    with gzip.GzipFile(fileobj=file, mode="rb") as packed:
        yield from packed


def assemble(out: IO[bytes], header: Sequence[str], rows: Iterable[bytes], count: int) -> None:
    left = iter(rows)
    with (
        _frame(header, sheets=max(1, -(-count // ROWS_PER_SHEET))) as frame,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in frame.namelist():
            if not _SHEET.fullmatch(name):
                book.writestr(name, frame.read(name))
                continue
            head, _, tail = _SAMPLE_ROW.split(frame.read(name))
            # Some spreadsheets refuse ZIP64, so it is only for sheets that may pass 2 GB.
            with book.open(name, "w", force_zip64=count > 250_000) as sheet:
                sheet.write(head)
                own = islice(left, ROWS_PER_SHEET)
                while block := b"".join(islice(own, 500)):
                    sheet.write(block)
                sheet.write(tail)


def _frame(header: Sequence[str], sheets: int) -> zipfile.ZipFile:
    """The workbook, with one sample row where each sheet's own will go."""
    file = io.BytesIO()
    xlsx_writer.write(file, [(header, [["sample"]])] * sheets)
    return zipfile.ZipFile(file)


@cache
def _text_style() -> str:
    with _frame(["header"], 1) as frame:
        _, style, _ = _SAMPLE_ROW.split(frame.read("xl/worksheets/sheet1.xml"))
    return style.decode()


def _xml(text: str) -> str:
    return escape(xlsx_writer.escaped(text)).replace("\n", "&#10;")
