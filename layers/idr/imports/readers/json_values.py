"""Streams the values of a JSON file: JSON Lines, an array, a linkset or a single document."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, Any

import ijson

from idr import limits
from idr.errors import FileRefused, InvalidInput
from idr.fileformats import encodings, files
from idr.fileformats.files import TextFile
from idr.imports.readers import json_wrappers
from idr.json_input import parse_json

_LINKSET = re.compile(r'\{\s*"linkset"\s*:\s*\[')
_LINES_NAME = re.compile(r"\.(jsonl|ndjson)(\.gz)?$", re.IGNORECASE)
_BAD_BYTE = "\ufdd0"  # a noncharacter: ijson stops for good at a byte that is not UTF-8

NumberedValues = Iterator[tuple[int, Any]]  # a value that cannot be read comes as an `InvalidInput`


def is_named_as_lines(name: str) -> bool:
    """Return True if a file's name ends in `.jsonl` or `.ndjson`, gzipped or not."""
    return _LINES_NAME.search(name) is not None


def read_values(file: TextFile, name: str) -> NumberedValues:
    """Yield each value of the file, with its line number or its place in the array."""
    start = file.head().lstrip("\ufeff \t\r\n").replace("\r", "\n")
    if start.startswith("["):
        return _items(file, "item")
    if not is_named_as_lines(name) and (prefix := _rows_of_a_large_object(file, start)):
        return _items(file, prefix)
    if is_named_as_lines(name) or _has_a_value_per_line(start):
        return _lines(file)
    if _LINKSET.match(start):
        return _link_contexts(file)
    return _one_document(file)


def _rows_of_a_large_object(file: TextFile, start: str) -> str:
    """Return the ijson prefix of the rows in one object that is too large to load, or ""."""
    if _LINKSET.match(start) or ("\n" in start and _has_a_value_per_line(start)):
        return ""
    with file.open() as text:
        if len(text.read(limits.IMPORT_ROW_BYTES)) < limits.IMPORT_ROW_BYTES - 2:
            return ""
    with file.open() as text, suppress(ijson.JSONError, UnicodeError):
        stream = _Utf8Stream(text)
        return json_wrappers.longest_array(stream.each(ijson.parse(stream)))
    return ""


def _has_a_value_per_line(start: str) -> bool:
    first, _, rest = start.partition("\n")
    following = rest.lstrip()
    if first.strip() == "{" or not following.startswith("{"):
        # Either one document, or a first line too long for us to have seen its end.
        return "\n" not in start and len(start) >= 1024 * 1000 and not _LINKSET.match(start)
    return first.rstrip().endswith("}") or rest.lstrip("\n").startswith("{")


def _lines(file: TextFile) -> NumberedValues:
    for number, line in enumerate(file.lines(), 1):
        if text := line.strip("\ufeff \t\r\n\x1a"):
            yield number, _parse(text)


def _one_document(file: TextFile) -> NumberedValues:
    with file.open() as text:
        content = text.read(limits.IMPORT_ROW_BYTES).strip("\ufeff\x1a")
    if len(content) >= limits.IMPORT_ROW_BYTES - 2:
        raise files.row_too_large()
    value = _parse(content)
    if isinstance(value, InvalidInput):
        raise FileRefused(f"The file {value.faults[0].message}.")
    yield 1, value


def _link_contexts(file: TextFile) -> NumberedValues:
    """Yield each link context of a linkset as a linkset of its own."""
    for number, context in _items(file, "linkset.item"):
        yield number, context if isinstance(context, InvalidInput) else {"linkset": [context]}


def _items(file: TextFile, prefix: str) -> NumberedValues:
    """Yield the items of the array at an ijson `prefix`, without loading the whole file."""
    number = 0
    with file.open() as text:
        stream = _Utf8Stream(text)
        try:
            for number, item in enumerate(stream.each(ijson.items(stream, prefix)), 1):
                # Through text again, so that one set of checks holds for every shape of file.
                yield number, _parse(stream.restore(json.dumps(item, default=float)))
        except (ijson.JSONError, UnicodeError, RecursionError) as error:
            cause = str(error).splitlines()[0].rstrip(".")[:200]
            raise FileRefused(f"The file is not valid JSON after item {number}: {cause}.") from None


def _parse(text: str) -> Any:
    try:
        return parse_json(text, limits.IMPORT_NESTING)
    except InvalidInput as error:
        return error


class _Utf8Stream:
    """Gives text to ijson as UTF-8, and refuses an item that grows too large."""

    def __init__(self, text: IO[str]) -> None:
        self._text = text
        self._has_bad_bytes = False
        self.pending = 0

    def read(self, size: int) -> bytes:
        data = self._encode(self._text.read(size // 4))
        self.pending += len(data)
        if self.pending > limits.IMPORT_ROW_BYTES:
            raise files.row_too_large()
        return data

    def each(self, items: Iterable[Any]) -> Iterator[Any]:
        """Yield what ijson makes of this stream, so that the limit holds for each by itself."""
        for item in items:
            self.pending = 0
            yield item

    def restore(self, dumped: str) -> str:
        """Mark again the bytes that did not decode, so that they refuse their own row."""
        if not self._has_bad_bytes:
            return dumped
        return dumped.replace(json.dumps(_BAD_BYTE)[1:-1], r"\udcff")

    def _encode(self, text: str) -> bytes:
        try:
            return text.encode()
        except UnicodeEncodeError:
            self._has_bad_bytes = True
            return encodings.UNDECODED.sub(_BAD_BYTE, text).encode()
