"""Reads CSV and TSV files, whose separator may be a comma, a tab, a semicolon or a bar."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from idr import limits
from idr.fileformats.files import TextFile
from idr.imports.columns.header import HEADER_SEARCH_ROWS, Header, find_header
from idr.imports.readers import tables
from idr.imports.rows import ImportContext, Row, Source

_SEPARATORS = ",\t;|"
_EXCEL_HINT = re.compile(r'"?sep=.\"?\s*', re.IGNORECASE)
_KEY_OR_URL = re.compile(r'[ "]*(https?://|www\.|\d{8})', re.IGNORECASE)
_UNCLOSED = "has an unclosed quote, or a cell over 128 kB"
_TOO_LARGE = "has a cell over 128 kB"
_strict_reader = partial(csv.reader, skipinitialspace=True, strict=True)

_ParsedRow = tuple[list[str], str, str]  # its cells, an error that refuses it, and a warning


def read_delimited(context: ImportContext, file: TextFile, name: str) -> Iterator[Row]:
    """Yield the rows of a text table, split by the separator that gives the best header."""
    finder = tables.column_finder(context)
    headers = {s: find_header(finder, _top_rows(file, s, HEADER_SEARCH_ROWS)) for s in _SEPARATORS}
    separator = max(headers, key=lambda separator: _header_rank(headers[separator]))
    header = headers[separator]
    top = _top_rows(file, separator, tables.TOP_ROWS)
    tables.save_preview(context, finder, header, top)
    start = header.position + 1
    table = tables.TableReader(context, header.names, Source(name), below=top[start:])
    for number, row in islice(enumerate(_parse_rows(file, separator), 1), start, None):
        yield from table.read_row(number, *row)


def _top_rows(file: TextFile, separator: str, count: int) -> list[list[str]]:
    return [cells for cells, _, _ in islice(_parse_rows(file, separator), count)]


def _header_rank(header: Header) -> tuple[int, int]:
    """Rank a header by its score and its width. A single name scores nothing.

    `URL;Page` is two names, though read as one it also has only words that we know.
    """
    return header.score if len(header.names) > 1 else min(header.score, 0), len(header.names)


def _parse_rows(file: TextFile, separator: str) -> Iterator[_ParsedRow]:
    """Yield each row's cells, with an error and a warning that are usually empty.

    A stray quote would swallow the rows after it. So when quoting turns out to be broken, the row's
    first line is read by itself, and the other lines are read again.
    """
    lines = _lines(file)
    to_reread: deque[str] = deque()
    taken: list[str] = []  # the lines of the row that is being parsed

    def feed() -> Iterator[str]:
        while line := to_reread.popleft() if to_reread else next(lines, ""):
            taken.append(line)
            yield line

    while True:
        try:
            for cells in _strict_reader(feed(), delimiter=separator):
                warning = _check_joined(taken, cells, separator) if len(taken) > 1 else ""
                taken.clear()
                yield cells, "", warning
            return
        except csv.Error as error:
            if "field limit" in str(error) and _skip_large_cell(taken, feed(), separator):
                row, used = _refused_row(taken[0], separator, _TOO_LARGE), len(taken)
            else:
                row, used = _recover(taken, feed(), separator)
            to_reread.extendleft(reversed(taken[used:]))
            taken.clear()
            yield row


def _check_joined(taken: list[str], cells: list[str], separator: str) -> str:
    """Return a warning if a row's several lines may be rows that two stray quotes joined.

    Raises `csv.Error` if they surely are.
    """
    width = len(cells) - 1
    lines = [line for line in taken if line.strip()]
    if width < 1 or len(lines) < 2 or any(line.count(separator) < width for line in lines):
        return ""
    is_even = all(line.count(separator) == width for line in lines)
    if (is_even and separator == "\t") or all(_is_like_a_row(line, separator) for line in lines):
        raise csv.Error
    return f"is {len(lines)} lines that each look like a row, joined by quotes" if is_even else ""


def _is_like_a_row(line: str, separator: str) -> bool:
    return separator in line and any(map(_KEY_OR_URL.match, line.split(separator)))


def _skip_large_cell(taken: list[str], more: Iterator[str], separator: str) -> bool:
    """Read on to the end of a cell that is too large. Return False if its quote was a stray one."""
    quotes, size = sum(line.count('"') for line in taken), 0
    if 2 * sum(_is_like_a_row(line, separator) for line in taken[1:]) > len(taken):
        return False
    while quotes % 2 and size < limits.IMPORT_ROW_BYTES and (line := next(more, "")):
        quotes, size = quotes + line.count('"'), size + len(line)
    return not quotes % 2


def _refused_row(line: str, separator: str, error: str) -> _ParsedRow:
    """Return a row with an error, split roughly so that it still names its record."""
    return [cell.strip('"') for cell in line.rstrip("\r\n").split(separator, 1000)], error, ""


def _recover(taken: list[str], more: Iterator[str], separator: str) -> tuple[_ParsedRow, int]:
    """Parse a row that the strict reader refused, and return it with how many lines it used.

    Each line that is taken from `more` is also added to `taken`.
    """
    # Spaces after a closing quote are harmless, but the strict reader stops at them.
    for _ in range(100):
        padding = re.compile(f'" +(?={re.escape(separator)}|[\r\n]*$)')
        tidied = [padding.sub('"', line) for line in taken]
        if tidied == taken:
            break
        try:
            reader = _strict_reader(tidied, delimiter=separator)
            return (next(reader), "", ""), reader.line_num
        except csv.Error as error:
            if "end of data" not in str(error) or not next(more, ""):
                break
    cells = _split_line(taken[0].rstrip("\r\n"), separator)
    return _refused_row(taken[0], separator, _UNCLOSED) if cells is None else (cells, "", ""), 1


def _split_line(line: str, separator: str) -> list[str] | None:
    """Split one line into cells, or return None if it is too long or has an unclosed quote."""
    if len(line) > csv.field_size_limit():
        return None
    if separator == "\t":
        return line.split("\t")
    if line.count('"') % 2:
        return None
    # What is left is a quote inside a cell that was not itself quoted, as in: "Skull" no. 19.
    escaped = re.escape(separator)
    cell = re.compile(f' *"((?:[^"]|"")*)" *(?={escaped}|$)|[^{escaped}]*')
    cells, position = [], 0
    while position <= len(line) and (match := cell.match(line, position)):
        cells.append(match[0] if match[1] is None else match[1].replace('""', '"'))
        position = match.end() + 1
    return cells


def _lines(file: TextFile) -> Iterator[str]:
    lines = file.lines()
    first = next(lines, "").lstrip("\ufeff")
    # Excel hides a first line of `sep=;`, and does not number it.
    return lines if not first or _EXCEL_HINT.fullmatch(first) else chain([first], lines)
