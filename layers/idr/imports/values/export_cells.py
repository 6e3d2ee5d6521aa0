"""Writes and reads the cells of a CSV export, which is for programs.

A value is written as it is stored, so that a program can join on it. Only a formula gets an
apostrophe, and a key that an import would take for a spreadsheet's damage. Any other apostrophe is
part of its value. Elsewhere, as `cells` says, an apostrophe also marks a number as text.
"""

import re
from collections.abc import Sequence

from idr.imports.synonyms import table
from idr.imports.values import cells

# One release marked numbers too, and nothing in `'97.1` says which is meant. Its files have the
# columns of dates, which the release before it lacked, and not this one, which later files have.
VERSION_COLUMN, VERSION = "csvVersion", "2"

_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d{1,3}", re.IGNORECASE | re.ASCII)
_LONG_NUMBER = re.compile(r"\d{7,}")
_FIRST_COLUMNS = frozenset({"identificationKey", "recordActive", "linkMethod", "linkPublic"})


def is_csv_export(header: Sequence[str]) -> bool:
    """Return True if a table's cells were written by this module's rule."""
    if table.CAUSE in header:
        return False  # refused rows keep their header, but their cells are written anew
    is_undated = not {"validFrom", "validUntil"}.intersection(header)
    return VERSION_COLUMN in header or (is_undated and _FIRST_COLUMNS.issubset(header))


def write_key(key: str) -> str:
    """Return a key as an export has it."""
    return "'" + key if _is_marked("'" + key) and not key.isdigit() else cells.guarded(key)


def as_usual(row: Sequence[object], key_column: int) -> list[object]:
    """Return an export's row with the apostrophes that any other table would have."""
    return [
        (_usual_key if index == key_column else _usual_text)(cell) if type(cell) is str else cell
        for index, cell in enumerate(row)
    ]


def _usual_key(cell: str) -> str:
    if cell.isdigit() or _is_like_damage(cell):
        return cell
    return cells.guarded_key(cell[1:] if _is_marked(cell) else _without_guard(cell))


def _usual_text(cell: str) -> str:
    return cells.preserved(_without_guard(cell)) if cell.startswith(("'", "#")) else cell


def _without_guard(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and cells.guarded(cell[1:]) == cell else cell


def _is_marked(cell: str) -> bool:
    rest = cell.lstrip("'")
    return rest != cell and (_is_like_damage(rest) or _LONG_NUMBER.fullmatch(rest) is not None)


def _is_like_damage(key: str) -> bool:
    return cells.is_like_a_date(key) or _SCIENTIFIC.fullmatch(key) is not None
