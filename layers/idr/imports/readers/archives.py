"""Reads zip archives. Each file in one is read as if it had been uploaded by itself."""

import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath

from idr.errors import FileRefused
from idr.fileformats import files
from idr.fileformats.packages import Package
from idr.imports.rows import ImportContext, Row, Source

_MAX_FILES = 1000
_DATA = {".csv", ".tsv", ".tab", ".json", ".jsonl", ".ndjson", ".jsonld", ".gz"}
_DATA |= {".xlsx", ".xlsm", ".xls", ".ods"}
_MAYBE_DATA = {".txt", ""}  # Excel's "Unicode text", or a README
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    OSError,
    ValueError,
    lzma.LZMAError,
)

FileReader = Callable[[ImportContext, Path, str], Iterator[Row]]


def holds_files(path: Path) -> bool:
    """Return True if a zip file is an archive of files, and False if it is a workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            return not Package(archive).is_workbook
    except _DAMAGE:
        raise FileRefused("The workbook or zip archive is damaged or cut short.") from None


def read_archive(
    context: ImportContext, path: Path, name: str, reader: FileReader
) -> Iterator[Row]:
    """Yield the rows that `reader` finds in each file of the archive, in order of name.

    One unreadable data file refuses the archive. A file of another kind gets only a warning.
    """
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        members = _members(archive, path)
        is_read = False
        for member in members:
            suffix = PurePosixPath(member.filename).suffix.lower()
            full_name = f"{name}/{member.filename}"
            if suffix not in _DATA | _MAYBE_DATA:
                context.warn(Source(full_name), "This is no table or JSON, so it was not read.")
                continue
            has_rows = False
            try:
                for row in reader(context, _unpack(archive, member, Path(folder)), full_name):
                    has_rows = True
                    yield row
                is_read = True
            except FileRefused as error:
                if has_rows or suffix in _DATA or len(members) == 1:
                    raise FileRefused(f"{member.filename}: {error}") from None
                context.column_uses.pop((full_name, ""), None)
                context.warn(Source(full_name), f"This file was not read. {error}")
    if not is_read:
        raise FileRefused(
            "The archive holds no table or JSON. A Numbers file must be exported as .xlsx or CSV."
        )


def _members(archive: zipfile.ZipFile, path: Path) -> list[zipfile.ZipInfo]:
    """Return the archive's files, without those that a system or a spreadsheet leaves behind."""
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith(("/", "\\"))
        and not PureWindowsPath(member.filename).name.startswith((".", "~$", "Thumbs.db"))
    ]
    unpacked = sum(member.file_size for member in members)
    files.check_size(unpacked)
    files.check_ratio(unpacked, path.stat().st_size)
    if len(members) > _MAX_FILES:
        raise FileRefused(f"The archive is over the limit of {_MAX_FILES:,} files.")
    return sorted(members, key=lambda member: member.filename)


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path) -> Path:
    """Unpack a member under a fixed name, so that no member chooses where it is written."""
    if member.flag_bits & 1:
        raise FileRefused("It is password-protected: unpack it first.")
    path = folder / "member"
    try:
        with archive.open(member) as packed, path.open("wb") as file:
            shutil.copyfileobj(packed, file)
    except _DAMAGE:
        raise FileRefused(
            "It cannot be unpacked. Make the archive again, as a plain ZIP."
        ) from None
    return path
