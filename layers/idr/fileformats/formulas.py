"""Where `HYPERLINK()` leads. A workbook keeps only the text that the formula shows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from idr.fileformats.sheets import Cell, SheetRow, at, marked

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


class Reference(NamedTuple):
    row: int  # if not fixed, counted from the formula's own row
    column: int
    is_fixed: bool


Pieces = Sequence[str | Reference]


class Hyperlink(NamedTuple):
    address: Pieces | None  # None unless it is only texts and cells, joined
    label: Pieces | None = None
    is_certain: bool = True  # not so inside another function, which may choose something else


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number - 1


def hyperlink(formula: str, row: int = 0) -> Hyperlink | None:
    calls = list(_CALL.finditer(formula))
    if len(calls) != 1:
        return Hyperlink(None) if calls else None
    address, end = _argument(formula, calls[0].end(), row)
    label = _argument(formula, end, row)[0] if address and formula[end - 1] != ")" else address
    return Hyperlink(address, label, bool(_START.fullmatch(formula, 0, calls[0].start())))


def _argument(formula: str, position: int, row: int) -> tuple[Pieces | None, int]:
    pieces: list[str | Reference] = []
    depth = 0
    while token := _TOKEN.match(formula, position):
        position = token.end()
        if token["text"] is not None:
            pieces.append(token["text"].replace('""', '"'))
        elif token["column"]:
            number = int(token["row"]) - (0 if token["fixed"] else row)
            pieces.append(Reference(number, column_number(token["column"]), bool(token["fixed"])))
        elif token["open"]:
            depth += 1
        elif token["sign"] != "&" and not depth:
            return pieces, position
        elif token["sign"] == ")":
            depth -= 1
    return None, position


class Follower:
    """Follows a sheet's formulas, as far as its present row and its first rows allow."""

    def __init__(self) -> None:
        self._top: dict[int, list[object]] = {}

    def follow(self, row: SheetRow, formulas: dict[int, Hyperlink]) -> None:
        if row.number <= _ROWS_KEPT:
            self._top[row.number] = row.cells
        for column, formula in formulas.items():
            cell = at(row.cells, column)
            address, label = self._joined(formula.address, row), self._joined(formula.label, row)
            if isinstance(cell, Cell) and cell.fault:
                if address and formula.is_certain:
                    row.cells[column] = Cell(label or address, link=address)
            elif cell not in (None, ""):
                is_chosen = formula.is_certain or _text(cell) == label
                row.cells[column] = marked(cell, link=address if is_chosen else None)

    def _joined(self, pieces: Pieces | None, row: SheetRow) -> str | None:
        if pieces is None:
            return None
        texts = [p if isinstance(p, str) else self._referred(p, row) for p in pieces]
        return None if None in texts else "".join(map(str, texts))

    def _referred(self, reference: Reference, row: SheetRow) -> str | None:
        number = reference.row + (0 if reference.is_fixed else row.number)
        cells = row.cells if number == row.number else self._top.get(number)
        return None if cells is None else _text(at(cells, reference.column))


def _text(cell: object) -> str | None:
    """As `&` has it: a number's format plays no part."""
    if isinstance(cell, Cell):
        return None if cell.fault else _text(cell.value)
    return str(cell) if type(cell) in (str, int, float) else "" if cell is None else None
