"""Opens a workbook of any kind: .xlsx, .xls or .ods."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from idr import limits
from idr.errors import FileRefused
from idr.fileformats import files, ods, xlsx
from idr.fileformats.sheets import SheetRow, Worksheet

# No parser has one error of its own for a damaged part.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError),
    *(SyntaxError, LookupError, ValueError, TypeError, ArithmeticError),
)


def read_sheets(path: Path) -> Iterator[Worksheet]:
    """Yield a workbook's sheets. Damage raises `FileRefused`, also while their rows are read."""
    try:
        for sheet in _xls_sheets(path) if files.is_xls(path) else _zipped_sheets(path):
            yield sheet._replace(rows=_checked_rows(sheet))
    except _DAMAGE as error:
        raise _refusal(error) from None


def _checked_rows(sheet: Worksheet) -> Iterator[SheetRow]:
    try:
        yield from sheet.rows
    except _DAMAGE as error:
        raise _refusal(error) from None


def _xls_sheets(path: Path) -> Iterator[Worksheet]:
    from idr.fileformats import xls  # xlrd is slow to import

    _check_size(path.stat().st_size)
    try:
        yield from xls.read_xls(path)
    except _DAMAGE as error:
        raise FileRefused(
            f"This is an old or password-protected Excel file that cannot be read ({error}). "
            "Save it as .xlsx or CSV, with no password."
        ) from None


def _zipped_sheets(path: Path) -> Iterator[Worksheet]:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        files.check_ratio(unpacked, path.stat().st_size)
        _check_size(unpacked)
        if "content.xml" in archive.NameToInfo:
            with archive.open("content.xml") as content:
                yield from ods.read_ods(content)
        else:
            yield from xlsx.read_xlsx(archive)


def _check_size(size: int) -> None:
    if size > limits.IMPORT_WORKBOOK_BYTES:
        megabytes = limits.IMPORT_WORKBOOK_BYTES // 1024**2
        raise FileRefused(f"The workbook is over the limit of {megabytes} MB, unpacked. Use CSV.")


def _refusal(error: Exception) -> FileRefused:
    return FileRefused(f"This is not an .xlsx workbook, or an .ods, that can be read: {error}.")
