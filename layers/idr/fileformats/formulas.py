"""Works out where a `HYPERLINK()` formula leads, since a workbook keeps only the text it shows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from idr.fileformats.sheets import Cell, SheetRow, cell_at, with_attributes

_CALL = re.compile(r"HYPERLINK\s*\(", re.IGNORECASE)
_START = re.compile(r"(of:)?=?\s*", re.IGNORECASE)
_TOKEN = re.compile(
    r'\s*(?:"(?P<text>(?:[^"]|"")*)"'
    r"|(?P<open>(?:_xlfn\.|COM\.MICROSOFT\.)?CONCAT(?:ENATE)?\(|\()"
    r"|(?:\[\.)?\$?(?P<column>[A-Z]{1,3})(?P<fixed>\$?)(?P<row>\d{1,8})\]?"
    r"|(?P<sign>[&,;)]))",
    re.IGNORECASE,
)
_ROWS_KEPT = 50  # a site's address is often typed once, above the table


class CellReference(NamedTuple):
    """A formula's reference to a cell. It `is_fixed` if its row has a `$`, as in `A$1`."""

    row: int  # if not fixed, counted from the formula's own row
    column: int
    is_fixed: bool


Pieces = Sequence[str | CellReference]


class Hyperlink(NamedTuple):
    """The arguments of a `HYPERLINK()` call, each as texts and references to be joined."""

    url: Pieces | None  # None unless it is only texts and cells, joined
    text: Pieces | None = None
    is_certain: bool = True  # not so inside another function, which may choose something else


def column_number(letters: str) -> int:
    """Return the index of a column from its letters: `A` is 0, and `AA` is 26."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number - 1


def parse_hyperlink(formula: str, row: int = 0) -> Hyperlink | None:
    """Parse the `HYPERLINK()` call in a formula on this row, or return None if it has none."""
    calls = list(_CALL.finditer(formula))
    if len(calls) != 1:
        return Hyperlink(None) if calls else None
    url, end = _argument(formula, calls[0].end(), row)
    text = _argument(formula, end, row)[0] if url and formula[end - 1] != ")" else url
    return Hyperlink(url, text, bool(_START.fullmatch(formula, 0, calls[0].start())))


def _argument(formula: str, position: int, row: int) -> tuple[Pieces | None, int]:
    """Return the pieces of the argument at `position`, or None for them, and where it ends."""
    pieces: list[str | CellReference] = []
    depth = 0
    while token := _TOKEN.match(formula, position):
        position = token.end()
        if token["text"] is not None:
            pieces.append(token["text"].replace('""', '"'))
        elif token["column"]:
            number = int(token["row"]) - (0 if token["fixed"] else row)
            column = column_number(token["column"])
            pieces.append(CellReference(number, column, bool(token["fixed"])))
        elif token["open"]:
            depth += 1
        elif token["sign"] != "&" and not depth:
            return pieces, position
        elif token["sign"] == ")":
            depth -= 1
    return None, position


class HyperlinkEvaluator:
    """Evaluates a sheet's hyperlink formulas that refer to their own row or the first rows."""

    def __init__(self) -> None:
        self._top: dict[int, list[object]] = {}

    def evaluate(self, row: SheetRow, formulas: dict[int, Hyperlink]) -> None:
        """Give each cell with a formula its link. Call it for every row, in order."""
        if row.number <= _ROWS_KEPT:
            self._top[row.number] = row.cells
        for column, formula in formulas.items():
            cell = cell_at(row.cells, column)
            url, text = self._join(formula.url, row), self._join(formula.text, row)
            if isinstance(cell, Cell) and cell.fault:
                if url and formula.is_certain:
                    row.cells[column] = Cell(text or url, link=url)
            elif cell not in (None, ""):
                is_chosen = formula.is_certain or _text(cell) == text
                row.cells[column] = with_attributes(cell, link=url if is_chosen else None)

    def _join(self, pieces: Pieces | None, row: SheetRow) -> str | None:
        if pieces is None:
            return None
        texts = [p if isinstance(p, str) else self._referenced_text(p, row) for p in pieces]
        return None if None in texts else "".join(map(str, texts))

    def _referenced_text(self, reference: CellReference, row: SheetRow) -> str | None:
        number = reference.row + (0 if reference.is_fixed else row.number)
        cells = row.cells if number == row.number else self._top.get(number)
        return None if cells is None else _text(cell_at(cells, reference.column))


def _text(cell: object) -> str | None:
    """Return a cell's text as `&` joins it, without its number format, or None if unknown."""
    if isinstance(cell, Cell):
        return None if cell.fault else _text(cell.value)
    return str(cell) if type(cell) in (str, int, float) else "" if cell is None else None
