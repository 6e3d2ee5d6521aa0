"""CSV and TSV, with whatever separator."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice

from idr.imports.files import TextFile
from idr.imports.readers import tables
from idr.imports.rows import Reading, Row, Source, refused

_SEPARATORS = ",\t;|"
_EXCEL_HINT = re.compile(r'"?sep=.\"?\s*', re.IGNORECASE)


def read(reading: Reading, file: TextFile, name: str) -> Iterator[Row]:
    found = tables.finder(reading)
    tops = {
        separator: [row or [] for row in islice(_rows(file, separator), tables.HEADER_SEARCH_ROWS)]
        for separator in _SEPARATORS
    }
    headers = {separator: tables.find_header(found, top) for separator, top in tops.items()}
    separator = max(headers, key=lambda s: (headers[s].score, len(headers[s].names)))
    header = headers[separator]
    tables.offer_preview(reading, found, header, tops[separator])
    table = tables.Table(reading, header.names, Source(name))
    for number, cells in islice(enumerate(_rows(file, separator), 1), header.position + 1, None):
        if cells is None:
            yield refused(table.source, number, "", "has an unclosed quote, or a cell over 128 kB")
        elif row := table.row(number, cells):
            yield row


def _rows(file: TextFile, separator: str) -> Iterator[list[str] | None]:
    """Each row's cells, or None for one that cannot be read.

    A stray quote would swallow the rows after it. So when quoting turns out to be broken, the
    row's first line is read by itself, and the other lines are read again.
    """
    lines = _lines(file)
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while line := again.popleft() if again else next(lines, ""):
            taken.append(line)
            yield line

    while True:
        try:
            for cells in csv.reader(
                feed(), delimiter=separator, skipinitialspace=True, strict=True
            ):
                if len(taken) > 1 and _swallowed_a_row(taken, cells, separator):
                    raise csv.Error
                taken.clear()
                yield cells
            return
        except csv.Error:
            cells_read, used = _leniently(taken, again, lines, separator)
            again.extendleft(reversed(taken[used:]))
            taken.clear()
            yield cells_read


def _swallowed_a_row(taken: list[str], cells: list[str], separator: str) -> bool:
    """In a file that does not quote, two stray quotes can pair up across whole rows."""
    width = len(cells) - 1
    return separator == "\t" and width > 0 and all(line.count("\t") == width for line in taken)


def _leniently(
    taken: list[str], again: deque[str], lines: Iterator[str], separator: str
) -> tuple[list[str] | None, int]:
    """The row that starts at the first taken line, and how many lines it used."""
    # Spaces after a closing quote are harmless, but the strict reader stops at them.
    for _ in range(100):
        padding = re.compile(f'" +(?={re.escape(separator)}|[\r\n]*$)')
        tidied = [padding.sub('"', line) for line in taken]
        if tidied == taken:
            break
        try:
            reader = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=True)
            return next(reader), reader.line_num
        except csv.Error as error:
            line = "end of data" in str(error) and (again.popleft() if again else next(lines, ""))
            if not line:
                break
            taken.append(line)
    return _one_line(taken[0].rstrip("\r\n"), separator), 1


def _one_line(line: str, separator: str) -> list[str] | None:
    if len(line) > csv.field_size_limit():
        return None
    if separator == "\t":
        return line.split("\t")
    if line.count('"') % 2:
        return None
    # What is left is a quote inside a cell that was not itself quoted, as in: "Skull" no. 19.
    cell = re.compile(
        f' *"((?:[^"]|"")*)" *(?={re.escape(separator)}|$)|[^{re.escape(separator)}]*'
    )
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
