"""Reads the parts of an .xlsx workbook that its cells refer to."""

import posixpath
import re
import sqlite3
from collections.abc import Iterator
from functools import lru_cache, partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from idr.fileformats import number_formats
from idr.fileformats.cell_ranges import CellRange
from idr.fileformats.formulas import column_number
from idr.fileformats.number_formats import CellStyle
from idr.fileformats.packages import Package
from idr.fileformats.xml_stream import attributes, elements, local_name

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_AREA = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,8})(?::\$?([A-Z]{1,3})\$?(\d{1,8}))?")


def is_on(value: str | None) -> bool:
    """Return True if an XML boolean is true."""
    return value in ("1", "true")


def unescaped(text: str) -> str:
    """Decode escapes such as `_x000D_` (ECMA-376 part 1, 22.9.2.19). An emoji may come as two."""
    if "_x" not in text:
        return text
    decoded = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(element: Element) -> str:
    """Return a string's runs as one text, without the phonetic guides that Japanese carries."""
    runs = (run for run in element if local_name(run.tag) != "rPh")
    texts = (t.text or "" for run in runs for t in run.iter() if local_name(t.tag) == "t")
    return unescaped("".join(texts))


class XlsxParts:
    """A workbook's shared strings, styles, relationships and ranges.

    What can be large is kept in a temporary SQLite file.
    """

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.package = Package(archive)
        self._db = sqlite3.connect("")  # a temporary file
        self._db.executescript(
            "PRAGMA journal_mode = OFF;"
            "CREATE TABLE strings (number INTEGER PRIMARY KEY, text);"
            "CREATE TABLE targets (id PRIMARY KEY, url);"
            "CREATE TABLE ranges (top, bottom, first, last, link);"
        )
        self.strings_part = ""  # loaded when it is first needed
        self.string = lru_cache(maxsize=1024)(self._string)

    def close(self) -> None:
        """Delete the temporary file."""
        self._db.close()

    def elements(self, part: str, *names: str) -> Iterator[tuple[str, Element]]:
        """Yield the elements of a part that have one of these names."""
        with self.package.open(part) as file:
            yield from elements(file, names)

    def related(self, part: str) -> Iterator[tuple[str, str, str]]:
        """Yield the id, kind and target of each of a part's relationships."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", name + ".rels")
        if listing in self.package:
            for _, relation in self.elements(listing, "Relationship"):
                kind = relation.get("Type", "").rpartition("/")[2]
                target = relation.get("Target", "")
                if kind != "hyperlink":
                    target = self._part_named(folder, target.replace("\\", "/"))
                yield relation.get("Id", ""), kind, target

    def _part_named(self, folder: str, target: str) -> str:
        """Return a relationship's part. Some programs name it from the top with no first slash."""
        part = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        return target if part not in self.package and target in self.package else part

    def styles(self, part: str) -> list[CellStyle]:
        """Return the cell styles, in the order in which cells number them."""
        codes = dict(number_formats.BUILT_IN)
        struck: list[bool] = []
        formats: list[Element] = []
        for name, group in self.elements(part, "numFmts", "fonts", "cellXfs"):
            if name == "numFmts":
                codes |= {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in group}
            elif name == "fonts":
                struck = [any(map(_is_strike, font)) for font in group]
            else:
                formats = list(group)
        return [
            CellStyle(
                codes.get(int(xf.get("numFmtId", 0)), "General"),
                is_on(xf.get("quotePrefix")),
                any(struck[int(xf.get("fontId", 0)) :][:1]),
            )
            for xf in formats
        ]

    def ranges(self, part: str) -> Iterator[CellRange]:
        """Yield a sheet's merged ranges and hyperlinks, from the top down.

        They follow the cells in the file, so they take a pass of their own.
        """
        if not self._mentions_ranges(part):
            return
        self._db.executescript("DELETE FROM targets; DELETE FROM ranges;")
        targets = ((name, url) for name, kind, url in self.related(part) if kind == "hyperlink")
        self._db.executemany("INSERT OR REPLACE INTO targets VALUES (?, ?)", targets)
        for name, element in self.elements(part, "row", "mergeCell", "hyperlink"):
            if name != "row" and (area := self._range(name, attributes(element))):
                self._db.execute("INSERT INTO ranges VALUES (?, ?, ?, ?, ?)", area)
        yield from map(CellRange._make, self._db.execute("SELECT * FROM ranges ORDER BY top"))

    def _range(self, name: str, given: dict[str, str]) -> CellRange | None:
        area = _AREA.fullmatch(given.get("ref", ""))
        link = ""
        if name == "hyperlink":
            cursor = self._db.execute("SELECT url FROM targets WHERE id = ?", [given.get("id")])
            if not (link := next(cursor, [""])[0]):
                return None  # it leads to another cell
            if given.get("location"):  # Excel keeps a URL's fragment apart
                link += "#" + given["location"]
        if area is None:
            return None
        left, right = column_number(area[1]), column_number(area[3] or area[1])
        return CellRange(int(area[2]), int(area[4] or area[2]), left, right, link)

    def _mentions_ranges(self, part: str) -> bool:
        tail = b""
        with self.package.open(part) as file:
            for block in iter(partial(file.read, 1024**2), b""):
                joined = tail + block.replace(b"\0", b"")  # a part may be in UTF-16
                if b"mergeCell" in joined or b"hyperlink" in joined:
                    return True
                tail = joined[-10:]
        return False

    def _string(self, number: str) -> str:
        if self.strings_part:
            texts = (rich_text(item) for _, item in self.elements(self.strings_part, "si"))
            self._db.executemany("INSERT INTO strings VALUES (?, ?)", enumerate(texts))
            self.strings_part = ""
        cursor = self._db.execute("SELECT text FROM strings WHERE number = ?", [int(number)])
        return str(cursor.fetchone()[0])


def _is_strike(mark: Element) -> bool:
    return local_name(mark.tag) == "strike" and is_on(mark.get("val", "1"))
