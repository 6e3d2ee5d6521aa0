"""Finds a table's header, which may be under a title, over two rows, or missing."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from idr.imports.columns import samples
from idr.imports.columns.by_name import ColumnFinder, normalise
from idr.imports.columns.wide_headers import mentions_url, parse_title_header, parse_url_header
from idr.imports.values import cells, url_cells

HEADER_SEARCH_ROWS = 30

Cells = Sequence[object]


class Header(NamedTuple):
    """A table's column names, with their `ColumnFinder.score` and where they stand."""

    score: int
    position: int  # of its last row; -1 if the table has none
    names: list[str]

    @property
    def is_complete(self) -> bool:
        """Whether it names both a key column and a URL column."""
        return self.score >= 1000


def find_header(finder: ColumnFinder, rows: Sequence[Cells]) -> Header:
    """Return the row, or pair of rows, that looks most like column names.

    A table with no header gets the names `Column 1`, `Column 2` and so on.
    """
    rows = rows[:HEADER_SEARCH_ROWS] or [[]]
    names = [[cells.text(cell) for cell in row] for row in rows]
    is_data = [any(map(_is_data, row[:200])) for row in rows]
    headers = [Header(finder.score(row), position, row) for position, row in enumerate(names)]
    single = [h for h in headers if h.is_complete or not is_data[h.position]]
    # Of rows in which nothing is recognised, the first of the fullest makes the best message.
    best = max(single, key=lambda h: (h.score, _width(h.names), -h.position), default=None)
    if any(is_data) and (best is None or _is_no_header(best, is_data.index(True))):
        width = max(map(len, names))
        return Header(0, is_data.index(True) - 1, [f"Column {n + 1}" for n in range(width)])
    assert best
    lowers = [p for p in (best.position, best.position + 1) if 0 < p < len(rows) and not is_data[p]]
    joined = {p: list(_join(finder, names[p - 1], names[p])) for p in lowers if not is_data[p - 1]}
    two_rows = [Header(finder.score(row), position, row) for position, row in joined.items()]
    return max([best, *two_rows], key=lambda h: h.score)


def _is_data(cell: object) -> bool:
    return url_cells.has_url(cell) or samples.is_gtin(cell)


def _width(names: list[str]) -> int:
    """Count a row's distinct names, since a title may be merged across every column."""
    return len(set(names) - {""})


def _is_no_header(best: Header, first_data: int) -> bool:
    return best.score < 500 and (best.position > first_data or _width(best.names) < 2)


def _join(finder: ColumnFinder, upper: list[str], lower: list[str]) -> Iterator[str]:
    """Yield one name for each column of a header of two rows.

    An upper name stands over its own column, and the unnamed ones to its right.
    """
    is_a_title = _width(upper) == 1 and bool(upper[0])
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = "" if is_a_title else above or group
        if not normalise(below) and not parse_url_header(below, finder.scheme):
            yield above or below
        elif group not in ("", below) and _belong_together(finder, group, below):
            yield f"{group} {below}"
        else:
            yield below


def _belong_together(finder: ColumnFinder, group: str, name: str) -> bool:
    """Return True if a lower name needs the upper one, as `French` needs `URL`."""
    both = f"{group} {name}"
    if parse_url_header(both, finder.scheme) or parse_title_header(both, finder.scheme):
        return True
    return not finder.fields_of(name) and mentions_url(group)
