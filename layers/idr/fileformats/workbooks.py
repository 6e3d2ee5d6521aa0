"""Opening a workbook of any kind."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from idr import limits
from idr.errors import FileRefused
from idr.fileformats import files, ods, xlsx
from idr.fileformats.sheets import Sheet, SheetRow

# No parser has one error of its own for a damaged part.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError),
    *(SyntaxError, LookupError, ValueError, TypeError, ArithmeticError),
)


def sheets(path: Path) -> Iterator[Sheet]:
    try:
        for sheet in _old(path) if files.is_old_workbook(path) else _zipped(path):
            yield sheet._replace(rows=_guarded(sheet))
    except _DAMAGE as error:
        raise _refusal(error) from None


def _guarded(sheet: Sheet) -> Iterator[SheetRow]:
    try:
        yield from sheet.rows
    except _DAMAGE as error:
        raise _refusal(error) from None


def _old(path: Path) -> Iterator[Sheet]:
    from idr.fileformats import xls  # xlrd is slow to import

    _check_size(path.stat().st_size)
    try:
        yield from xls.read(path)
    except _DAMAGE as error:
        raise FileRefused(
            f"This is an old or password-protected Excel file that cannot be read ({error}). "
            "Save it as .xlsx or CSV, with no password."
        ) from None


def _zipped(path: Path) -> Iterator[Sheet]:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        files.check_ratio(unpacked, path.stat().st_size)
        _check_size(unpacked)
        if "content.xml" in archive.NameToInfo:
            with archive.open("content.xml") as content:
                yield from ods.read(content)
        else:
            yield from xlsx.read(archive)


def _check_size(size: int) -> None:
    if size > limits.IMPORT_WORKBOOK_BYTES:
        megabytes = limits.IMPORT_WORKBOOK_BYTES // 1024**2
        raise FileRefused(f"The workbook is over the limit of {megabytes} MB, unpacked. Use CSV.")


def _refusal(error: Exception) -> FileRefused:
    return FileRefused(f"This is not an .xlsx workbook, or an .ods, that can be read: {error}.")
