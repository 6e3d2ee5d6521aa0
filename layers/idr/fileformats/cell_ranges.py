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
    linked: dict[int, list[CellRange]] = {}  # by column, with the one that began last on top
    for row in rows:
        started: list[CellRange] = []
        while following and following.top <= row.number:
            if following.link:
                for column in following.columns:
                    linked.setdefault(column, []).append(following)
            elif following.top == row.number:
                started.append(following)
            following = next(waiting, None)
        if linked:
            _link(row, linked)
        merged.fill(row, started)
        yield row


class MergedCells:
    """Tracks the merged ranges that reach the present row."""

    def __init__(self) -> None:
        self._open: dict[int, tuple[int, object]] = {}  # by column: the last row, and the cell

    def fill(self, row: SheetRow, started: list[CellRange]) -> None:
        """Copy each range's first cell into its others on this row. `started` begin here."""
        if started or self._open:
            self._open = {c: rest for c, rest in self._open.items() if rest[0] >= row.number}
            for area in started:
                self._open |= dict.fromkeys(
                    area.columns, (area.bottom, cell_at(row.cells, area.left))
                )
            for column, (_, cell) in self._open.items():
                put_cell(row.cells, column, cell)


def _link(row: SheetRow, linked: dict[int, list[CellRange]]) -> None:
    for column, cell in enumerate(row.cells):
        areas = linked.get(column)
        while areas and areas[-1].bottom < row.number:
            areas.pop()
        # A hyperlink outlives the deleting of its text, and nobody sees it then.
        if areas and cell not in (None, ""):
            row.cells[column] = with_attributes(cell, link=areas[-1].link)
