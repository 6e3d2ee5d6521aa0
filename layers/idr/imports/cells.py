"""Values as spreadsheets leave them, and what can be recovered from them."""

import re
from datetime import date, time, timedelta
from decimal import Decimal

from idr.core import vocabulary
from idr.core.link_types import compact
from idr.errors import shown
from idr.gs1 import syntax as gs1
from idr.gs1.table import KEYS

_TRUE = frozenset({"y", "yes", "true", "t", "1", "1.0", "x", "on"})
_FALSE = frozenset({"n", "no", "false", "f", "0", "0.0", "off"})
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d+))?E\+(\d{1,3})", re.IGNORECASE | re.ASCII)
_DATE = re.compile(
    rf"\d\d?-{_MONTH}(-\d{{2,4}})?|{_MONTH}-\d{{2,4}}"
    r"|(0?[1-9]|[12]\d|3[01])/(0?[1-9]|[12]\d|3[01])/(19|20)\d\d|\d{4}-\d\d-\d\d[ T]00:00(:00)?",
    re.IGNORECASE | re.ASCII,
)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SPACE = " \t\r\n\u00a0\u200b\ufeff\u202f\u3000\x1a"
_EXACT_DIGITS = 15  # all that a spreadsheet keeps of a number
_AS_TEXT = "Format the column as text, and enter it again"


class Unrecoverable(ValueError):
    """The cell no longer says what was meant."""


def text(value: object) -> str:
    """Any cell as text, without stray spaces."""
    if type(value) is not str:
        return _printed(value)
    cell = value.strip(_SPACE)
    return cell.replace("\r\n", "\n").replace("\r", "\n") if "\r" in cell else cell


def guarded(cell: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + cell if _FORMULA.match(cell.lstrip(" ")) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell[1:].lstrip(" ")) else cell


def guarded_key(cell: str) -> str:
    """A key that `key` will not take for a spreadsheet's damage."""
    return "'" + cell if _is_marked("'" + cell) and not cell.isdigit() else guarded(cell)


def key(value: object) -> str:
    """A key or a qualifier value."""
    if isinstance(value, date | time | timedelta):
        raise Unrecoverable(f"The spreadsheet turned this into a date, {value}. {_AS_TEXT}")
    if isinstance(value, int | float) and abs(value) >= 10**_EXACT_DIGITS:
        raise Unrecoverable(f"As a number, {value:.14g} has lost its last digits. {_AS_TEXT}")
    cell = text(value)
    if cell.isdigit():
        return cell
    if match := _TEXT_FORMULA.fullmatch(cell):
        return match[1]
    if cell[:1] == "'":
        return cell[1:] if _is_marked(cell) else unguarded(cell)
    if _DATE.fullmatch(cell):
        raise Unrecoverable(f"{shown(cell)} looks like a key turned into a date. {_AS_TEXT}")
    return _from_scientific(cell)


def gs1_key(ai: str, cell: str) -> str:
    """Undo what becoming a number does to a GS1 key, where the check digit confirms it."""
    element = KEYS.get(ai)
    if element is None or element.most:
        return cell
    digits = re.sub(r"[.,]0+$", "", cell) if not cell.isdigit() else cell
    if not (digits.isascii() and digits.isdigit()):
        return cell
    padded = digits.zfill(element.digits)
    is_short = len(gs1.pad(ai, digits)) < element.digits
    # Below this a number is far more likely a stock code that passes the check by chance.
    if is_short and len(digits) >= element.digits // 2 and not gs1.value_problem(ai, padded):
        return padded
    return digits


def flag(value: object) -> bool:
    word = text(value).lower()
    if word in _TRUE or word in _FALSE:
        return word in _TRUE
    raise Unrecoverable(f"{shown(text(value))} is not yes or no")


def words(cell: str) -> list[str]:
    return [word for word in re.split(r"[\s,;|]+", cell) if word]


def link_type(cell: str) -> str:
    """With its prefix, if the cell has only a vocabulary's key."""
    if ":" in cell or cell in vocabulary.IANA:
        return compact(cell)
    prefix = next((name for name, keys in vocabulary.PREFIXES.items() if cell in keys), "")
    return f"{prefix}:{cell}" if prefix else cell


def _printed(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return format(Decimal(f"{value:.15g}"), "f") if value - value == 0 else str(value)
    if isinstance(value, list):
        return "|".join(map(text, value))
    return str(value).removesuffix(" 00:00:00")


def _is_marked(cell: str) -> bool:
    """Whether an apostrophe marks as text what would be read as a number or a date."""
    rest = cell.lstrip("'")
    return rest != cell and bool(
        _SCIENTIFIC.fullmatch(rest) or _DATE.fullmatch(rest) or re.fullmatch(r"\d{7,}", rest)
    )


def _from_scientific(cell: str) -> str:
    match = _SCIENTIFIC.fullmatch(cell)
    if match is None:
        return cell
    digits, length = match[1] + (match[2] or ""), int(match[3]) + 1
    if len(digits) != length or length > _EXACT_DIGITS:
        raise Unrecoverable(f"{cell} is in scientific notation, and has lost digits. {_AS_TEXT}")
    return digits
