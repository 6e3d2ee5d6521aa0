"""Converts a cell to its field's value, and warns of what may not be what was meant."""

import re
from collections.abc import Callable
from functools import partial

from idr import limits
from idr.domain import Scheme
from idr.domain.links import validity
from idr.domain.links.link import DEFAULT_FLAGS
from idr.errors import quoted
from idr.fileformats.sheets import Cell
from idr.imports.columns.by_name import QUALIFIER
from idr.imports.synonyms import languages, link_names, table
from idr.imports.synonyms.matching import is_one_of
from idr.imports.values import cells, date_cells
from idr.imports.values.cells import Unrecoverable

Convert = Callable[[object, str, list[str]], object]  # takes a cell, its text, and warnings

_MONTH = "(?:" + table.MONTHS.replace(", ", "|") + r")\.?"
_LIKE_A_DATE = re.compile(
    rf"\d\d?\.?[ ./-]{_MONTH}([ ./-]\d{{2,4}})?|{_MONTH}[ /-](\d\d?,? )?\d{{2,4}}"
    r"|([0-2]?\d|3[01])/([0-2]?\d|3[01])/\d\d"
    r"|([0-2]?\d|3[01])([.-])(0?[1-9]|1[0-2])\6(19|20)\d\d"
    r"|(19|20)\d\d([/-])(0[1-9]|1[0-2])\10[0-3]\d"
    r"|([\d./-]{8,10}[ T])?\d\d?:\d\d:00( [AP]M)?|[\d./-]{6,10} \d\d?:\d\d",
    re.IGNORECASE,
)
_WHOLE_FRACTION = re.compile(r"\d+\.0+|\d+,00?")
_GROUPED = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")
# Values of one pattern, such as L1,L2. A museum's `77.9, 10` or `4.3; 22.1` is one object in parts.
_LIST = re.compile(r"([A-Za-z]*)\d[\w.-]*( *[,;|\n] *\1\d[\w.-]*)+|([A-Za-z]+)\d+ ?[-–] ?\3\d+")
_WITH_PARTS = re.compile(r"\d+\.[\w.-]+((, ?\d{1,3}\w?)+|(; \d+\.[\w.-]+)+)|\d+,\d{1,2}")
_SHORT_YEAR = re.compile(r"'\d\d(?!\d)")  # as in a museum's number from 1997, `'97.1`
_IF_MEANT = "If it is meant, put an apostrophe before it"
_FLAGS = ("active", "recordActive", "fwqs", "public", *DEFAULT_FLAGS)


def converter(field: str, scheme: Scheme | None, is_export: bool) -> Convert:
    """Return the function that converts a field's cells.

    An export of ours holds what was stored, so nothing in it is repaired.
    """
    if field == "identificationKey":
        return _exported_key if is_export else _gs1_key if scheme and scheme.is_gs1 else _key
    if field.startswith(QUALIFIER):
        return _qualifier
    if field in _FLAGS:
        return lambda value, *_: cells.flag(value)
    if field in validity.DATES:
        return partial(date_cells.read_date, is_end=field == "validUntil")
    if field == "hreflang" and not is_export:
        return _languages
    if field == "linkType" and scheme and scheme.link_types:
        return lambda _, text, __: _link_type(text, scheme)
    if field == "description" and not is_export:
        return free_text
    if field in ("hreflang", "accessRole", "method", "rel"):
        return lambda _, text, __: cells.words(cells.unguarded(text))
    return _contexts if field == "context" else lambda _, text, __: cells.unguarded(text)


def free_text(_: object, text: str, warnings: list[str]) -> str:
    """Return a title or description, cut to the limit. Warn if it is cut, or is a stand-in."""
    text = cells.unguarded(text)
    if len(text) > limits.TEXT_CHARACTERS:
        warnings.append(f"was cut to the limit of {limits.TEXT_CHARACTERS:,} characters")
        return text[: limits.TEXT_CHARACTERS - 1].rstrip() + "…"
    if len(text) < 6 and is_one_of(text, f"null, nan, {table.DITTO}"):
        warnings.append(f"{quoted(text)} looks like a stand-in, and was kept as it is")
    return text


def _gs1_key(value: object, text: str, warnings: list[str]) -> str:
    """Return a GS1 key with no warnings, since its check digit will show any damage."""
    return text if type(value) is str and text.isdigit() else _single_key(value)


def _exported_key(value: object, text: str, warnings: list[str]) -> str:
    """Return a key of our own export, with a warning only if a spreadsheet made it a number."""
    return _single_key(value) if type(value) is str else _key(value, text, warnings)


def _key(value: object, text: str, warnings: list[str]) -> str:
    key = _single_key(value)
    is_marked = text[0] in "'=" or (isinstance(value, Cell) and value.is_text)
    if not is_marked and (warning := _number_warning(value, key) or _text_warning(text, key)):
        warnings.append(warning)
    return key


def mark_warning(text: str) -> str:
    """Return a warning if a key's apostrophe may be part of it, as in `'97.1`, or "".

    Before a value that would otherwise be refused or warned of, it is surely a mark.
    """
    bare = text[1:]
    if not _SHORT_YEAR.match(text) or cells.is_like_a_date(bare) or _text_warning(bare, bare):
        return ""
    warning = (
        f"was read as {bare}, since an apostrophe marks text. If it is part of the key, type two"
    )
    return warning if cells.key(text) == bare else ""


def _qualifier(value: object, text: str, warnings: list[str]) -> str:
    if text == "0":
        warnings.append(f"0 may stand for none, as it does in a lookup's result. {_IF_MEANT}")
    return _key(value, text, warnings)


def _single_key(value: object) -> str:
    if isinstance(value, list) and len(value) > 1:
        raise Unrecoverable(f"holds {len(value)} values, where one is needed")
    return cells.key(value)


def _number_warning(value: object, key: str) -> str:
    """Return a warning if storing a key as a number may have changed it, or ""."""
    number, shown = (value.value, value.shown) if isinstance(value, Cell) else (value, None)
    if type(number) not in (int, float):
        return ""
    plain = cells.text(number)
    if shown is None or shown.replace(",", ".") == plain:
        return f"was stored as the number {key}: check for a lost 0" if "." in plain else ""
    if key != shown:
        return f"is shown as {shown}, and was read as the number behind that, {key}"
    if _GROUPED.fullmatch(key) or re.sub(r"\D", "", plain).strip("0") not in re.sub(r"\D", "", key):
        return f"was read as it is shown, {key}, but the number behind that is {plain}"
    return ""


def _text_warning(text: str, key: str) -> str:
    """Return a warning if a key looks like a date, a decimal, a list or an exponent, or ""."""
    if len(key) > limits.VALUE_BYTES or (key.isalnum() and key == text):
        return ""
    if "E+" in text.upper() and key != text:
        return f"{text} is in scientific notation, and was read as {key}"
    if _LIKE_A_DATE.fullmatch(key):
        return f"{quoted(key)} may be a value that a spreadsheet turned into a date. {_IF_MEANT}"
    if _WHOLE_FRACTION.fullmatch(key):
        return f"{quoted(key)} may be a whole number that was saved as a decimal. {_IF_MEANT}"
    if _LIST.fullmatch(key) and not _WITH_PARTS.fullmatch(key):
        return f"{quoted(key)} looks like a list or a range, and was read as one value"
    return ""


def _languages(_: object, text: str, warnings: list[str]) -> list[str]:
    tags = languages.tags(cells.unguarded(text))
    if tags is None:
        raise Unrecoverable(
            f"{quoted(text)} is not a language of a page: write a BCP 47 tag, such as en or pt-BR. "
            "If the column describes the item and not its page, leave it out (--map language=)"
        )
    warnings += (
        f"{quoted(tag)} was kept as a language tag, but may be a country or no language"
        for tag in tags
        if not languages.is_known(tag) and tag not in ("xx", "und")
    )
    return list(tags)


def _link_type(text: str, scheme: Scheme) -> str:
    """Return the scheme's own link type that the text names, or else the text."""
    named = "" if ":" in text else link_names.find_link_type(text, scheme)
    is_own = named.partition(":")[2] in scheme.link_types
    return named if is_own and cells.link_type(text) == text and text != "describedby" else text


def _contexts(_: object, text: str, __: list[str]) -> list[str]:
    return [part.strip() for part in cells.unguarded(text).split("|") if part.strip()]
