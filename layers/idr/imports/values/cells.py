"""Recovers values from cells that a spreadsheet may have changed, and guards text against that.

A cell is a plain value or a `Cell`. Text is guarded by an apostrophe before it.
"""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache

from idr.domain.links import vocabulary
from idr.domain.links.link_types import compact
from idr.domain.text import without_case_or_accents
from idr.errors import quoted
from idr.fileformats.sheets import FRACTION, Cell
from idr.gs1 import syntax as gs1
from idr.gs1.primary_keys import KEYS
from idr.imports.synonyms import link_names, table
from idr.imports.synonyms.matching import is_one_of, phrases

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
# Without its plus, only a long fraction shows the notation: 2E10 is a likely lot.
_SCIENTIFIC = re.compile(r"(?=.*E\+|\d[.,]\d{5})(\d)(?:[.,](\d+))?E\+?(\d{1,3})", re.I | re.ASCII)
_DATE = re.compile(
    rf"\d\d?-{_MONTH}(-\d{{2,4}})?|{_MONTH}-\d{{2,4}}"
    r"|(0?[1-9]|[12]\d|3[01])/(0?[1-9]|[12]\d|3[01])/(19|20)\d\d|\d{4}-\d\d-\d\d[ T]00:00(:00)?",
    re.IGNORECASE | re.ASCII,
)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_EXPONENT = re.compile(r"\dE[+-]\d")
_LETTERS = re.compile(r"[^\W\d_]+")
_SHORT_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")  # a longer one is saved as 9.52E+11
_DATE_WORDS = f"{table.MONTHS}, e, t, am, pm"
_STAND_INS = ", ".join((table.NOTHING, table.EVERY, table.DITTO, table.ERRORS))
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SPACE = " \t\r\n\u00a0\u200b\ufeff\u202f\u3000\x1a"
_EXACT_DIGITS = 15  # all that a spreadsheet keeps of a number
_AS_TEXT = "Format the column as text, and enter it again"


class Unrecoverable(ValueError):
    """The cell no longer says what was meant. The message refuses its row."""


def text(value: object) -> str:
    """Return any cell as text, without spaces at either end."""
    if type(value) is not str:
        return _as_text(value)
    cell = value.strip(_SPACE)
    return cell.replace("\r\n", "\n").replace("\r", "\n") if "\r" in cell else cell


def guarded(cell: str) -> str:
    """Add an apostrophe to text that a spreadsheet would run as a formula."""
    return "'" + cell if _FORMULA.match(cell.lstrip(" ")) else cell


def unguarded(cell: str) -> str:
    """Remove the apostrophe that `guarded` or `preserved` added."""
    return cell[1:] if cell[:1] == "'" and preserved(cell[1:]) == cell else cell


def preserved(cell: str) -> str:
    """Add an apostrophe to text that a spreadsheet would run, or make a number, date or boolean."""
    return "'" + cell if _may_be_converted(cell.lstrip("'")) else guarded(cell)


def guarded_key(cell: str) -> str:
    """Add an apostrophe to a key that a spreadsheet would change, or that `key` would refuse."""
    is_marked = _is_marked("'" + cell) and not _SHORT_NUMBER.fullmatch(cell)
    return "'" + cell if is_marked else guarded(cell)


def key(value: object) -> str:
    """Return a cell as a key or a qualifier's value.

    Raises `Unrecoverable` for a stand-in such as `n/a`, and for a value that a spreadsheet has
    turned into a date, a fraction or a number with too few digits.
    """
    cell = text(value) if type(value) is str else _typed_key(value)
    if cell.isdigit():
        return cell
    if match := _TEXT_FORMULA.fullmatch(cell):
        return match[1]
    if cell[:1] == "'":
        return cell[1:] if _is_marked(cell) else unguarded(cell)
    if is_one_of(cell, _STAND_INS):
        raise Unrecoverable(
            f"{quoted(cell)} stands in for a value. Write the value, or leave the cell empty. "
            "If it is the value, put an apostrophe before it"
        )
    if is_like_a_date(cell) and not (isinstance(value, Cell) and value.is_text):
        raise Unrecoverable(f"{quoted(cell)} looks like a key turned into a date. {_AS_TEXT}")
    return _from_scientific(cell)


def is_like_a_date(cell: str) -> bool:
    """Return True if text is as a spreadsheet shows a key that it has turned into a date."""
    return _DATE.fullmatch(cell) is not None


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
    """Return a cell as yes or no, in any of the table's languages, or raise `Unrecoverable`."""
    word = without_case_or_accents(unguarded(text(value)))
    if word in phrases(table.YES) or word in phrases(table.NO):
        return word in phrases(table.YES)
    if isinstance(value, Cell) and value.value in (0, 1):
        return bool(value.value)
    raise Unrecoverable(f"{quoted(text(value))} is not yes or no")


def words(cell: str) -> list[str]:
    """Split text at spaces, commas, semicolons and bars."""
    return [word for word in re.split(r"[\s,;|]+", cell) if word]


@lru_cache(maxsize=256)
def link_type(cell: str) -> str:
    """Return a link type with its prefix, if the cell has a vocabulary's key or title.

    Letter case does not count.
    """
    if cell in vocabulary.IANA:
        return cell
    is_iana = cell.lower() in vocabulary.IANA
    is_foreign = ":" in cell and not compact(cell).lower().startswith(("gs1:", "untp:"))
    named = "" if is_foreign else link_names.find_link_type(cell)
    return named or (cell.lower() if is_iana else compact(cell))


def _typed_key(value: object) -> str:
    stored = value.value if isinstance(value, Cell) else value
    if isinstance(stored, date | time | timedelta):
        raise Unrecoverable(f"The spreadsheet turned this into a date, {stored}. {_AS_TEXT}")
    if isinstance(stored, int | float) and abs(stored) >= 10**_EXACT_DIGITS:
        raise Unrecoverable(f"As a number, {stored:.14g} has lost its last digits. {_AS_TEXT}")
    if isinstance(value, Cell) and value.shown == FRACTION:
        raise Unrecoverable(f"The spreadsheet turned this into a fraction, {stored}. {_AS_TEXT}")
    return text(value)


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Cell):
        is_whole = value.shown and value.shown != FRACTION and not _EXPONENT.search(value.shown)
        return text(value.shown if is_whole else value.value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return format(Decimal(f"{value:.15g}"), "f") if value - value == 0 else str(value)
    if isinstance(value, list):
        return "|".join(map(text, value))
    return str(value).removesuffix(" 00:00:00")


def _is_marked(cell: str) -> bool:
    """Return True if an apostrophe marks as text a number, a date or a stand-in."""
    rest = cell.lstrip("'")
    if rest == cell:
        return False
    return rest.isdigit() or _may_be_converted(rest) or is_one_of(rest, _STAND_INS)


def _may_be_converted(cell: str) -> bool:
    """Return True if some spreadsheet, in some language, might save this as other text."""
    if is_one_of(cell, table.BOOLEANS) or is_one_of(cell, table.ERRORS):
        return True
    if len(cell) > 400 or cell[:1] == "/" or _SHORT_NUMBER.fullmatch(cell):
        return False
    is_wordless = all(is_one_of(word, _DATE_WORDS) for word in _LETTERS.findall(cell))
    return is_wordless and any(map(str.isdigit, cell))


def _from_scientific(cell: str) -> str:
    match = _SCIENTIFIC.fullmatch(cell)
    if match is None:
        return cell
    digits, length = match[1] + (match[2] or ""), int(match[3]) + 1
    if len(digits) != length or length > _EXACT_DIGITS:
        raise Unrecoverable(f"{cell} is in scientific notation, and has lost digits. {_AS_TEXT}")
    return digits


def require_value(value: object, text: str, warnings: list[str]) -> None:
    """Raise `Unrecoverable` if a cell holds an error or nested JSON. Warn if it is struck out."""
    if isinstance(value, Cell):
        if value.fault:
            raise Unrecoverable(value.fault)
        if value.is_struck:
            warnings.append("is struck out, and was read all the same")
    elif type(value) is list and any(isinstance(item, dict | list) for item in value):
        raise Unrecoverable("holds objects or arrays, where text is needed")
    if text[0] == "#" and is_one_of(text, table.ERRORS):
        raise Unrecoverable(f"holds the error {text}: correct its formula, or type the value")
