"""Finds a part of a zipped workbook, however the program that packed it spelled the name."""

import posixpath
from typing import IO
from urllib.parse import unquote
from zipfile import ZipFile, ZipInfo

XLSX_START, XLSX_USUAL_MAIN, ODS_CONTENT = "_rels/.rels", "xl/workbook.xml", "content.xml"
_ODS_MANIFEST, _ODS_ENCRYPTED = "meta-inf/manifest.xml", "encrypted-package"
_MAIN_PARTS = (XLSX_START, XLSX_USUAL_MAIN, ODS_CONTENT, _ODS_ENCRYPTED)


class Package:
    """A zip file's parts by name. Letter case, escapes and the kind of slash do not count.

    Someone who unpacks a workbook and zips it again often leaves it in a folder, so that is
    taken for the top.
    """

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        parts = {_normalised(part.filename): part for part in archive.infolist()}
        top = _top_folder(parts)
        self._parts = {name.removeprefix(top): part for name, part in parts.items()}

    def __contains__(self, name: str) -> bool:
        return _normalised(name) in self._parts

    def open(self, name: str) -> IO[bytes]:
        """Open a part. Raises `KeyError` if there is none."""
        return self._archive.open(self._parts[_normalised(name)])

    @property
    def is_workbook(self) -> bool:
        return any(name in self._parts for name in _MAIN_PARTS)

    @property
    def has_password(self) -> bool:
        """Whether the zip, or an OpenDocument in it, is encrypted."""
        if _ODS_ENCRYPTED in self or any(part.flag_bits & 1 for part in self._parts.values()):
            return True
        if _ODS_MANIFEST not in self:
            return False
        with self.open(_ODS_MANIFEST) as manifest:
            return b"encryption-data" in manifest.read(1024**2)


def _normalised(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/"))[1:].lower()


def _top_folder(parts: dict[str, ZipInfo]) -> str:
    """Return the folder that holds a workbook's parts, with its slash, or ""."""
    if not parts.keys().isdisjoint(_MAIN_PARTS):
        return ""
    folders = {name.partition("/")[0] + "/" for name in parts} - {"__macosx/"}
    is_packed = len(folders) == 1 and any(
        min(folders) + name in parts for name in (XLSX_START, _ODS_MANIFEST)
    )
    return min(folders) if is_packed else ""
