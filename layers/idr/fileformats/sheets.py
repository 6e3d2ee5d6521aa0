"""Defines the sheets, rows and cells that every kind of workbook is read into."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

XLSX_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_COLUMNS = 16_384  # Excel's own limit

FRACTION = "?/?"  # how a number shown as a fraction is given: what was typed, such as 3/6, is lost


class UnreadableWorkbook(ValueError):
    """A workbook cannot be read, for a cause that is worded for its owner."""


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that is more than its value. Any other is plain text, a number or a date."""

    value: object
    shown: str | None = None  # a number, as its format has it
    link: str | None = ""  # where it leads; None if a formula that we cannot follow decides
    fault: str = ""  # why it has no value
    is_text: bool = False  # by its format or an apostrophe, so the spreadsheet left it alone
    is_struck: bool = False


class SheetRow(NamedTuple):
    """A row's cells, and its number as a spreadsheet shows it."""

    number: int
    cells: list[object]
    is_hidden: bool = False


class Worksheet(NamedTuple):
    """One sheet of a workbook, whose rows are read as they are asked for."""

    name: str
    is_hidden: bool
    rows: Iterator[SheetRow]  # without the empty ones; to be read before the next sheet's
    hidden_columns: Callable[[], set[int]]  # known once the first row is read


def with_attributes(cell: object, **changes: Any) -> Cell:
    """Return a plain value or a `Cell` as a `Cell` with these attributes changed."""
    return replace(cell, **changes) if isinstance(cell, Cell) else Cell(cell, **changes)


def error_cell(shown: str) -> Cell:
    """Return the cell for a formula's error, such as `#N/A`."""
    return Cell(shown, fault=f"holds the error {shown}: correct its formula, or type the value")


def uncalculated_cell(sheet: str) -> Cell:
    """Return the cell for a formula that was saved without its result."""
    fault = (
        f"is a formula on the sheet {sheet!r} that was saved without its result. "
        "Open the workbook in a spreadsheet, and save it again"
    )
    return Cell("#VALUE!", fault=fault)


def put_cell(cells: list[object], column: int, cell: object) -> None:
    """Set a cell of a row, and lengthen the row if it is too short."""
    if column >= len(cells):
        if column >= MAX_COLUMNS:
            raise UnreadableWorkbook(f"a row has over {MAX_COLUMNS:,} columns")
        cells.extend([None] * (column + 1 - len(cells)))
    cells[column] = cell


def cell_at(cells: list[object], column: int) -> object:
    """Return a cell of a row, or None beyond its end."""
    return cells[column] if column < len(cells) else None
