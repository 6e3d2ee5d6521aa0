"""Shows a cell's value as its number format does (ECMA-376 part 1, 18.8.31)."""

import re
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from idr.fileformats.sheets import FRACTION, Cell

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|E[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[\d.]+)\]")
_PLACES = ("0", "#", "?")
_DATE_PARTS = re.compile(r"[ymdhs]|\[(h+|m+|s+)\]", re.IGNORECASE)
_EPOCHS = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}
# The formats that a workbook uses by number, without spelling them out.
BUILT_IN = {
    **{1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00"},
    **{12: "# ?/?", 13: "# ??/??", 37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00"},
    **{48: "##0.0E+0", 49: "@"},
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "y-m-d"),
}


class CellStyle(NamedTuple):
    """What matters of a cell's style. `code` is its number format, such as `0.00`."""

    code: str = "General"
    is_quoted: bool = False  # typed after an apostrophe
    is_struck: bool = False


def text_cell(text: str, style: CellStyle) -> object:
    """Return text as its style shows it: a `Cell` if it is marked as text or struck out."""
    if "@" in style.code and style.code != "@":
        tokens = next((s for s in _sections(style.code) if "@" in s), ["@"])
        text = "".join(text if token == "@" else _literal(token) for token in tokens)
    is_text = style.is_quoted or style.code == "@"
    if is_text or style.is_struck:
        return Cell(text, is_text=is_text, is_struck=style.is_struck)
    return text


def number_cell(value: float, style: CellStyle, is_1904: bool = False) -> object:
    """Return a number or a date: as a `Cell` if it is shown otherwise or struck out.

    `is_1904` says that the workbook counts its days from 1904.
    """
    number: object = int(value) if value.is_integer() else value
    shown = None
    if style.code not in ("General", "@", "") and abs(value) < 1e15:
        tokens = _section(style.code, value)
        if any(map(_DATE_PARTS.fullmatch, tokens)):
            number = _EPOCHS[is_1904] + timedelta(days=min(max(value, 0), 2_900_000))
        else:
            shown = "-" * (value < 0) + _shown(abs(value), tokens).strip()
    if shown == str(number) and type(number) is int:
        shown = None
    return Cell(number, shown, is_struck=style.is_struck) if shown or style.is_struck else number


@lru_cache(maxsize=256)
def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(code: str, value: float) -> list[str]:
    """Return the format's first section whose condition holds, or that has none."""
    for tokens in _sections(code):
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        if condition is None:
            return tokens
        bound = float(condition[2])
        if ("<" if value < bound else ">" if value > bound else "=") in condition[1]:
            return tokens
    return ["General"]


def _shown(value: float, tokens: list[str]) -> str:
    exact = Decimal(f"{value:.15g}")
    if any(token.upper() in ("E+", "E-") for token in tokens):
        return f"{value:.2E}"
    if "?" in tokens and "/" in tokens:
        return FRACTION
    if not any(token in _PLACES for token in tokens):
        return "".join(f"{exact:f}" if t.lower() == "general" else _literal(t) for t in tokens)
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = min(sum(token in _PLACES for token in after), 10)
    scaled = exact * 100 if "%" in tokens else exact
    rounded = scaled.quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    whole, _, fraction = f"{rounded:f}".partition(".")
    return _whole(whole.lstrip("0"), before) + "." * ("." in tokens) + _fraction(fraction, after)


def _whole(digits: str, tokens: list[str]) -> str:
    """Format the digits before the point.

    Places fill from the right, and the first takes all the digits that are left.
    """
    if "," in tokens:
        digits, tokens = f"{int(digits or 0):,}", [token for token in tokens if token != ","]
    first = next((n for n, token in enumerate(tokens) if token in _PLACES), -1)
    parts = []
    for index, token in reversed(list(enumerate(tokens))):
        if token in _PLACES:
            cut = 0 if index == first else -1
            parts.append(digits[cut:] or "0" * (token == "0"))
            digits = digits[:cut]
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts)) + digits


def _fraction(digits: str, tokens: list[str]) -> str:
    left = iter(digits.rstrip("0"))
    return "".join(next(left, "0" * (t == "0")) if t in _PLACES else _literal(t) for t in tokens)


def _literal(token: str) -> str:
    if len(token) == 1:
        return token
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]  # a currency, and its locale
    return {'"': token[1:-1], "\\": token[1:]}.get(token[0], "")
