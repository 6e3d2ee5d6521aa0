"""GS1 Digital Link path rules: values, check characters, qualifier order and levels."""

import re
from collections.abc import Callable
from operator import mul
from typing import Protocol, Self, TypeVar

from idr.errors import counted
from idr.gs1.primary_keys import ELEMENTS, KEYS, SET_NAMES, Element, X


class _Identifier(Protocol):
    """What these rules need of an `Identifier`. The domain imports this module, not the reverse."""

    @property
    def ai(self) -> str: ...

    @property
    def qualifiers(self) -> tuple[tuple[str, str], ...]: ...

    def prefixes(self) -> list[Self]: ...

    def _replace(self, *, qualifiers: tuple[tuple[str, str], ...]) -> Self: ...


_I = TypeVar("_I", bound=_Identifier)

_SET_82 = re.findall(f"[{X}]", "".join(map(chr, range(128))))
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_CHECK_CHARACTERS = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_PRIMES = [n for n in range(2, 84) if all(n % divisor for divisor in range(2, n))]
# GS1-Conformant Resolver 2.5.9, most specific first. These are not all prefixes of the path.
_TRADE_ITEM_LEVELS = (("21",), ("235",), ("22", "10"), ("10",), ("22",), ())
_TRADE_ITEMS = ("01", "8006")


def pad(ai: str, key: str) -> str:
    """Return a GTIN-8, -12 or -13 as 14 digits, and any other key as it is."""
    return key.zfill(14) if ai == "01" and len(key) in (8, 12, 13) and _is_digits(key) else key


def spellings(gtin: str) -> list[str]:
    """Return a GTIN as 14 digits, and then in each shorter length that it has."""
    padded = pad("01", gtin)
    shorter = [padded[-length:] for length in (13, 12, 8)]
    return [padded, *(short for short in shorter if pad("01", short) == padded != short)]


def check_digit(digits: str) -> str:
    """Return the check digit that should follow these digits."""
    values = digits.encode().translate(_DIGIT_VALUES)
    return str(-(3 * sum(values[::-2]) + sum(values[-2::-2])) % 10)


def check_pair(text: str) -> str:
    """Return the two check characters that should end a Global Model Number."""
    total = sum(map(mul, map(_SET_82.index, reversed(text)), _PRIMES)) % 1021
    return _CHECK_CHARACTERS[total >> 5] + _CHECK_CHARACTERS[total & 31]


def company_prefix_start(ai: str) -> int:
    """Return where the company prefix starts in a key of this AI."""
    return KEYS[ai].company_prefix_start if ai in KEYS else 0


def value_problem(ai: str, value: str) -> str:
    """Say what is wrong with the value of a key or a qualifier, or return nothing."""
    element = ELEMENTS.get(ai)
    if element is None:
        return ""
    if problem := _form_problem(ai, element, value):
        return problem
    if at := element.check_digit_at:
        right = check_digit(value[: at - 1])
        if value[at - 1] != right:
            return f"check digit should be {right}"
    return _SPECIAL_RULES[ai](value) if ai in _SPECIAL_RULES else ""


def order_problem(identifier: _Identifier) -> str:
    """Say that the qualifiers are out of order, or return nothing."""
    sequences = KEYS[identifier.ai].sequences if identifier.ai in KEYS else ()
    given = [ai for ai, _ in identifier.qualifiers if any(ai in s for s in sequences)]
    if not given or any(given == [ai for ai in s if ai in given] for s in sequences):
        return ""
    return "qualifiers must be in the order " + "; or else ".join(map(", ".join, sequences))


def request_problem(identifier: _Identifier) -> str:
    """Say why the identifier cannot be scanned, or return nothing.

    This is a rule for URIs only: a record may have AI 415 without AI 8020, and its links then
    serve all of that party's payment slips.
    """
    if identifier.ai == "415" and "8020" not in dict(identifier.qualifiers):
        return "415 needs the qualifier 8020, the payment slip reference"
    return ""


def registration_problem(identifier: _Identifier) -> str:
    """Say why the identifier cannot have a record, or return nothing."""
    given = dict(identifier.qualifiers)
    if identifier.ai in _TRADE_ITEMS and "21" in given and ("10" in given or "22" in given):
        return "a serial number is unique by itself: register on /21/ without 22 or 10"
    return ""


def levels(identifier: _I) -> list[_I]:
    """Return the levels that a scan reads, most specific first.

    A trade item's are not all prefixes: a scan of a lot and a serial also reads the serial alone.
    """
    if identifier.ai not in _TRADE_ITEMS or not identifier.qualifiers:
        return identifier.prefixes()
    given = dict(identifier.qualifiers)
    coarser = [
        identifier._replace(qualifiers=tuple((ai, given[ai]) for ai in level))
        for level in _TRADE_ITEM_LEVELS
        if all(ai in given for ai in level)
    ]
    return list(dict.fromkeys([identifier, *coarser]))


def _form_problem(ai: str, element: Element, value: str) -> str:
    least, most = element.digits + element.least, element.digits + element.most
    if not least <= len(value) <= most:
        lengths = f"{least} to {most}" if least < most else str(most)
        expected = "8, 12, 13 or 14 digits" if ai == "01" else f"{lengths} characters"
        return f"it should have {expected}, not {len(value)}"
    if element.digits and not _is_digits(value[: element.digits]):
        if not element.most:
            return "it may hold only digits"
        return f"it should start with {counted(element.digits, 'digit')}"
    if stray := element.most and re.search(f"[^{element.charset}]", value[element.digits :]):
        return f"{stray[0]!r} is not allowed: use {SET_NAMES[element.charset]}"
    return ""


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()


def _model_number(value: str) -> str:
    right = check_pair(value[:-2])
    return "" if value.endswith(right) else f"check characters should be {right}"


def _piece_of_total(value: str) -> str:
    piece, total = int(value[14:16]), int(value[16:])
    return "" if 1 <= piece <= total else f"there is no piece {piece} of {total}"


def _importer_index(value: str) -> str:
    is_valid = value[3].isalnum() or value[3] in "-_"
    return "" if is_valid else "the importer index should be a letter, a digit, - or _"


_SPECIAL_RULES: dict[str, Callable[[str], str]] = {
    "7040": _importer_index,
    "8003": lambda value: "" if value[0] == "0" else "it should start with a filler 0",
    "8006": _piece_of_total,
    "8011": lambda value: "it should not start with 0" if value[0] == "0" and value[1:] else "",
    "8013": _model_number,
}
