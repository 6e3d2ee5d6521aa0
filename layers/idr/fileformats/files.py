"""Opens a text file, gzipped or not and in any encoding, and holds it to an import's limits."""

import gzip
import io
import re
import zlib
from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from idr import limits
from idr.errors import FileRefused
from idr.fileformats import encodings

_BLOCK = 1024 * 1024
_ORDINARY = bytes(byte for byte in range(256) if byte not in b'"\r\n')
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*[\[{]")
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a gzipped workbook: give the .xls itself",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it, or zip it",
    b"Rar!": "a RAR archive: unpack it, or zip it",
    b"%PDF": "a PDF: export the table as CSV",
    b"PK\x03\x04": "a gzipped workbook or archive: give the .xlsx itself",
}


class TextFile(NamedTuple):
    """A text file whose compression and encoding `inspect` has found."""

    path: Path
    is_gzipped: bool
    encoding: str

    def open(self) -> io.TextIOWrapper:
        """Open the file as text.

        Bytes that do not decode stay as surrogates, which refuse their row and no other.
        """
        is_wide = self.encoding.startswith(("utf-16", "utf-32"))
        errors = "surrogatepass" if is_wide else "surrogateescape"
        binary = _open_binary(self.path, self.is_gzipped)
        return io.TextIOWrapper(binary, self.encoding, errors, newline="")

    def lines(self) -> Iterator[str]:
        """Yield the lines with their ends, whichever kind those are."""
        with self.open() as text:
            for line in iter(partial(text.readline, limits.IMPORT_ROW_BYTES), ""):
                if len(line) >= limits.IMPORT_ROW_BYTES:
                    raise row_too_large()
                yield line

    def head(self) -> str:
        """Return the first million characters or so."""
        with self.open() as text:
            return text.read(_BLOCK)


def is_zip(path: Path) -> bool:
    """Return True if a file is a zip archive, as .xlsx and .ods workbooks are."""
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def is_xls(path: Path) -> bool:
    """Return True if a file is in the container of .xls and password-protected workbooks."""
    with path.open("rb") as file:
        return file.read(4) == b"\xd0\xcf\x11\xe0"


def inspect(path: Path, code_page: str = "") -> TextFile:
    """Find a text file's encoding and check its limits, in one quick pass over its bytes."""
    with path.open("rb") as file:
        is_gzipped = file.read(2) == b"\x1f\x8b"
    check_size(path.stat().st_size)
    try:
        with _open_binary(path, is_gzipped) as binary:
            start = binary.read(4096)
            _check_is_text(start)
            binary.seek(0)
            blocks = _blocks_within_limits(binary, path.stat().st_size)
            encoding = encodings.declared(start) or encodings.guess(blocks, code_page)
            deque(blocks, maxlen=0)  # the limits hold even if the start gave the encoding
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise FileRefused("The gzip file is damaged or cut short.") from None
    return TextFile(path, is_gzipped, encoding)


def check_size(size: int) -> None:
    """Refuse a file whose unpacked size is over the limit."""
    if size > limits.IMPORT_BYTES:
        gigabytes = limits.IMPORT_BYTES / 1024**3
        raise FileRefused(f"The file is over the limit of {gigabytes:g} GB, unpacked. Split it.")


def check_ratio(unpacked: int, packed: int) -> None:
    """Refuse a file that unpacks to too many times its size, unless it stays within 16 MB."""
    if unpacked > max(packed * limits.IMPORT_COMPRESSION_RATIO, 16 * _BLOCK):
        ratio = limits.IMPORT_COMPRESSION_RATIO
        raise FileRefused(f"The file unpacks to over the limit of {ratio} times its size.")


def too_many_rows() -> FileRefused:
    """Return the refusal of a file with too many rows."""
    return FileRefused(f"The file is over the limit of {limits.IMPORT_ROWS:,} rows. Split it.")


def row_too_large() -> FileRefused:
    """Return the refusal of a file with too large a line or record."""
    megabytes = limits.IMPORT_ROW_BYTES // 1024**2
    return FileRefused(f"A line or record is over the limit of {megabytes} MB.")


def _open_binary(path: Path, is_gzipped: bool) -> IO[bytes]:
    return io.BufferedReader(gzip.GzipFile(path), _BLOCK) if is_gzipped else path.open("rb")


def _blocks_within_limits(binary: IO[bytes], packed_size: int) -> Iterator[bytes]:
    size = rows = 0
    is_quoted = is_json = False
    while block := binary.read(_BLOCK):
        is_json = is_json if size else bool(_JSON_START.match(block[:4096].replace(b"\0", b"")))
        size += len(block)
        check_size(size)
        check_ratio(size, packed_size)
        if is_json:  # only one value to a line can be counted without reading it
            rows += block.count(b"}\n{") + block.count(b"}\r\n{")
        else:
            ended, is_quoted = _row_ends(block, is_quoted)
            rows += ended
        if rows > limits.IMPORT_ROWS + 100:
            raise too_many_rows()
        yield block


def _row_ends(block: bytes, is_quoted: bool) -> tuple[int, bool]:
    """Return the number of line ends outside quotes, and whether the block ends inside them."""
    end = b"\n" if b"\n" in block else b"\r"
    if b'"' not in block:
        return block.count(end), False  # no cell is so long, so an open quote was a stray one
    parts = block.translate(None, _ORDINARY).replace(b'""', b"").split(b'"')
    return b"".join(parts[is_quoted::2]).count(end), is_quoted != (len(parts) % 2 == 0)


def _check_is_text(start: bytes) -> None:
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise FileRefused(f"This is {kind}.")
    if not encodings.declared(start) and start.count(0) > len(start) / 100 + 1:
        raise FileRefused("This is not a text file, a workbook or a zip archive.")
