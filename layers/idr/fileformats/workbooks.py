"""Opens a workbook of any kind: .xlsx, .xls or .ods."""

import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from idr import limits
from idr.errors import FileRefused
from idr.fileformats import files, ods, xlsx
from idr.fileformats.packages import ODS_CONTENT, Package
from idr.fileformats.sheets import SheetRow, UnreadableWorkbook, Worksheet

# No parser has one error of its own for a damaged part.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError),
    *(RuntimeError, SyntaxError, LookupError, ValueError, TypeError, ArithmeticError),
    *(AssertionError, AttributeError),
)
_PASSWORD = "The workbook has a password. Open it in a spreadsheet, and save it without one."
# Repeats and gaps let a few bytes stand for thousands of cells, each of which takes time.
_CELLS_IN_ANY_FILE, _CELLS_PER_BYTE = 20_000_000, 500


def read_sheets(path: Path) -> Iterator[Worksheet]:
    """Yield a workbook's sheets. Damage raises `FileRefused`, also while their rows are read."""
    cells_left = _CELLS_IN_ANY_FILE + _CELLS_PER_BYTE * path.stat().st_size

    def checked(rows: Iterator[SheetRow]) -> Iterator[SheetRow]:
        nonlocal cells_left
        with _refusing_damage():
            for row in rows:
                if (cells_left := cells_left - len(row.cells)) < 0:
                    raise UnreadableWorkbook("it has far more cells than a file of its size could")
                yield row

    with _refusing_damage():
        for sheet in _xls_sheets(path) if files.is_xls(path) else _zipped_sheets(path):
            yield sheet._replace(rows=checked(sheet.rows))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Turn a parser's error into a refusal, without its text, which is for programmers."""
    try:
        yield
    except UnreadableWorkbook as error:
        raise FileRefused(f"The workbook cannot be read: {error}.") from None
    except _DAMAGE:
        raise FileRefused(
            "The file cannot be read: it is damaged, or is not an .xlsx workbook, an .xls or an "
            ".ods. Open it in a spreadsheet, and save it again as .xlsx."
        ) from None


def _xls_sheets(path: Path) -> Iterator[Worksheet]:
    from idr.fileformats import xls  # xlrd is slow to import

    _check_size(path.stat().st_size)
    try:
        yield from xls.read_xls(path)
    except _DAMAGE as error:
        if xls.has_password(path, error):
            raise FileRefused(_PASSWORD) from None
        raise


def _zipped_sheets(path: Path) -> Iterator[Worksheet]:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        files.check_ratio(unpacked, path.stat().st_size)
        _check_size(unpacked)
        package = Package(archive)
        if package.has_password:
            raise FileRefused(_PASSWORD)
        if ODS_CONTENT in package:
            with package.open(ODS_CONTENT) as content:
                yield from ods.read_ods(content)
        else:
            yield from xlsx.read_xlsx(archive)


def _check_size(size: int) -> None:
    if size > limits.IMPORT_WORKBOOK_BYTES:
        megabytes = limits.IMPORT_WORKBOOK_BYTES // 1024**2
        raise FileRefused(f"The workbook is over the limit of {megabytes} MB, unpacked. Use CSV.")
