"""Applies merged ranges and hyperlinks, which a workbook keeps apart from their cells."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from idr.fileformats.sheets import SheetRow, cell_at, put_cell, with_attributes

_WIDEST = 256  # a banner may be merged across the whole sheet


class CellRange(NamedTuple):
    """Cells that are merged, or that share a hyperlink.

    Rows count from 1 and columns from 0. Both ends are included.
    """

    top: int
    bottom: int
    left: int
    right: int
    link: str = ""  # without one, the range is merged

    @property
    def columns(self) -> range:
        return range(self.left, min(self.right + 1, self.left + _WIDEST))


def apply_ranges(rows: Iterable[SheetRow], ranges: Iterable[CellRange]) -> Iterator[SheetRow]:
    """Yield the rows with each cell's hyperlink, and the value of its merged range.

    `ranges` must be sorted by `top`.
    """
    waiting = iter(ranges)
    following = next(waiting, None)
    merged = MergedCells()
    linked: list[CellRange] = []
    for row in rows:
        started: list[CellRange] = []
        while following and following.top <= row.number:
            (linked if following.link else started).append(following)
            following = next(waiting, None)
        if linked:
            linked = [area for area in linked if area.bottom >= row.number]
            _link(row, linked)
        merged.fill(row, [area for area in started if area.top == row.number])
        yield row


class MergedCells:
    """Tracks the merged ranges that reach the present row."""

    def __init__(self) -> None:
        self._open: list[tuple[CellRange, object]] = []

    def fill(self, row: SheetRow, started: list[CellRange]) -> None:
        """Copy each range's first cell into its others on this row. `started` begin here."""
        if started or self._open:
            self._open = [(area, cell) for area, cell in self._open if area.bottom >= row.number]
            self._open += [(area, cell_at(row.cells, area.left)) for area in started]
            for area, cell in self._open:
                for column in area.columns:
                    put_cell(row.cells, column, cell)


def _link(row: SheetRow, linked: list[CellRange]) -> None:
    for area in linked:
        for column in area.columns:
            # A hyperlink outlives the deleting of its text, and nobody sees it then.
            if cell_at(row.cells, column) not in (None, ""):
                row.cells[column] = with_attributes(row.cells[column], link=area.link)
