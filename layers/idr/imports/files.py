"""Opening a file as people save it: gzipped or not, in whatever encoding."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from idr import limits
from idr.errors import FileRefused

_BLOCK = 1024 * 1024
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as .xlsx or CSV",
    b"%PDF": "a PDF: export the table as CSV",
    b"PK\x03\x04": "a gzipped workbook or archive: give the .xlsx itself",
}
_UNDECODED = re.compile("[\udc80-\udcff]")


class TextFile(NamedTuple):
    path: Path
    is_gzipped: bool
    encoding: str

    def open(self) -> io.TextIOWrapper:
        """Bytes that do not decode stay as surrogates, which refuse their row and no other."""
        errors = (
            "surrogatepass" if self.encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
        )
        binary = _open_binary(self.path, self.is_gzipped)
        return io.TextIOWrapper(binary, self.encoding, errors, newline="")

    def lines(self) -> Iterator[str]:
        """Lines with their ends, whichever kind those are."""
        with self.open() as text:
            for line in iter(partial(text.readline, limits.IMPORT_ROW_BYTES), ""):
                if len(line) >= limits.IMPORT_ROW_BYTES:
                    raise row_too_large()
                yield line

    def head(self) -> str:
        with self.open() as text:
            return text.read(_BLOCK)


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def inspect(path: Path) -> TextFile:
    """One quick pass over the bytes, for the limits and the encoding."""
    with path.open("rb") as file:
        is_gzipped = file.read(2) == b"\x1f\x8b"
    check_size(path.stat().st_size)
    try:
        with _open_binary(path, is_gzipped) as binary:
            declared = _declared_encoding(binary.read(4096))
            binary.seek(0)
            blocks = _bounded(binary, path.stat().st_size)
            guessed = _guess_encoding(blocks, is_needed=not declared)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise FileRefused("The gzip file is damaged or cut short.") from None
    return TextFile(path, is_gzipped, declared or guessed)


def check_size(size: int) -> None:
    if size > limits.IMPORT_BYTES:
        gigabytes = limits.IMPORT_BYTES / 1024**3
        raise FileRefused(f"The file is over the limit of {gigabytes:g} GB, unpacked. Split it.")


def check_ratio(unpacked: int, packed: int) -> None:
    if unpacked > max(packed * limits.IMPORT_COMPRESSION_RATIO, 16 * _BLOCK):
        ratio = limits.IMPORT_COMPRESSION_RATIO
        raise FileRefused(f"The file unpacks to over the limit of {ratio} times its size.")


def too_many_rows() -> FileRefused:
    return FileRefused(f"The file is over the limit of {limits.IMPORT_ROWS:,} rows. Split it.")


def row_too_large() -> FileRefused:
    megabytes = limits.IMPORT_ROW_BYTES // 1024**2
    return FileRefused(f"A line or record is over the limit of {megabytes} MB.")


def _open_binary(path: Path, is_gzipped: bool) -> IO[bytes]:
    return io.BufferedReader(gzip.GzipFile(path), _BLOCK) if is_gzipped else path.open("rb")


def _bounded(binary: IO[bytes], packed_size: int) -> Iterator[bytes]:
    size = lines = 0
    has_quotes = False
    while block := binary.read(_BLOCK):
        size += len(block)
        lines += block.count(b"\n")
        has_quotes = has_quotes or b'"' in block
        check_size(size)
        check_ratio(size, packed_size)
        # With quotes, a row may span lines, and only reading it gives the true count.
        if not has_quotes and lines > limits.IMPORT_ROWS + 100:
            raise too_many_rows()
        yield block


def _declared_encoding(start: bytes) -> str:
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise FileRefused(f"This is {kind}.")
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as the zero half of each ASCII character.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if even + odd > len(start) / 100 + 1:
        raise FileRefused("This is not a text file or an .xlsx workbook.")
    return ""


def _guess_encoding(blocks: Iterator[bytes], is_needed: bool) -> str:
    """UTF-8, unless more of what is not ASCII is wrong in UTF-8 than is right."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    wrong = beyond_ascii = 0
    for block in blocks:
        if is_needed and not (block.isascii() and not decoder.getstate()[0]):
            text = decoder.decode(block)
            wrong += len(_UNDECODED.findall(text))
            beyond_ascii += len(text) - len(text.encode("ascii", "ignore"))
    tail = len(decoder.getstate()[0])
    return "cp1252" if (wrong + tail) * 2 > beyond_ascii + tail else "utf-8"
