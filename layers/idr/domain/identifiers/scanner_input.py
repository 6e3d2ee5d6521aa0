"""Parsing an identifier as a person types it, or as a barcode scanner sends it."""

import re
import unicodedata
from typing import Literal, NamedTuple

from idr.domain.identifiers.identifier import Pair, pair_up, split_path, url_segment
from idr.errors import InvalidInput, quoted
from idr.gs1 import ai_formats, syntax
from idr.gs1.element_strings import SEPARATOR, arrange, as_query, from_brackets, from_raw
from idr.gs1.primary_keys import ELEMENTS, KEYS

_LONGEST = 8192  # more than any barcode holds
_EDGES = " \t\r\n\x00\x02\x03\x04\u00a0\u200b\u200e\u200f\u202f\u3000\ufeff"
# ISO/IEC 15424: a scanner may name the symbology first. These say that GS1's elements follow.
_SYMBOLOGY = re.compile(r"\][A-Za-z][0-9]")
_GS1_SYMBOLOGIES = ("]C1", "]e0", "]d2", "]d5", "]Q3", "]Q4", "]J1", "]z1")
# A keyboard has no group separator, so scanners and people put something else in its place.
_TYPED_SEPARATOR = re.compile(
    r"[<{\[](?:GS|FNC1)[>}\]]|\\(?:x1d|u001d|035)|\^\]|\|?\]e0|[\x1d\u241d\u2194\xe8^|~]", re.I
)
_SPACING = re.compile(r"[ \t\r\n\u200b-\u200f\u2060\ufeff]")
_PRINTED = re.compile(r"(?:(?:ISBN|EAN|UPC|GTIN)(?:-1[234]|-8|-A)?:? *)?([0-9][0-9 -]*)>?", re.I)
_ORIGIN = re.compile(r"https?://[^/?#]*", re.I)
# The resolver's other URLs for an identifier.
_VIEW = re.compile(r"^/(?:qr|linked-art|api/[^/]+)(?=/.)")
_AIS = {name: ai for ai, element in ELEMENTS.items() for name in (ai, element.shortcode)}


class ScannerInput(NamedTuple):
    """What the text says, whatever the scheme. Values are not checked against one."""

    form: Literal["elements", "digits", "url", "path", "text"]
    text: str  # as given, less a symbology prefix and the space around it
    path: str = ""  # on this resolver, percent-encoded; empty for a key of unknown type
    query: str = ""  # likewise: data attributes, or a URL's own query
    pairs: tuple[Pair, ...] = ()  # GS1's key and its qualifiers, if the text holds them
    digits: str = ""  # digits as printed, without the spaces and hyphens between them


def parse(text: str, base: str = "") -> ScannerInput:
    """Parse an element string, printed digits, a URL or a path. Anything else is a bare key.

    `base` is the resolver's public URL. Text that is marked as an element string, by a bracketed AI
    or a symbology prefix, and is not one, raises `InvalidInput`.
    """
    if len(text) > _LONGEST:
        raise InvalidInput.at("path", f"is over the limit of {_LONGEST} characters", "syntax")
    text = text.strip(_EDGES)
    symbology = text[:3] if _SYMBOLOGY.match(text) else ""
    text = text[len(symbology) :]
    if from_url := _url(text, base):
        return from_url
    # Full-width digits and brackets are what an East Asian keyboard types.
    plain = unicodedata.normalize("NFKC", text)
    try:
        parsed = _elements(text, plain, symbology) or _digits(text, plain, symbology)
    except ValueError as error:
        message = f"{quoted(text)} is not a GS1 element string: {error}"
        raise InvalidInput.at("path", message, "syntax") from None
    return parsed or ScannerInput("text", text)


def _url(text: str, base: str) -> ScannerInput | None:
    url = text[1:-1] if text[:1] + text[-1:] in ("<>", '""') else text
    root = base.partition("://")[2].lower()
    origin = _ORIGIN.match(url)
    rest = url.partition("://")[2] if origin else url
    if root and rest.lower().startswith(root + "/"):
        target = rest[len(root) :]
    elif origin:
        target = url[origin.end() :]
    elif url.startswith("/"):
        path, _, query = url.partition("?")
        return ScannerInput("path", text, path, query, _digital_link(path))
    else:
        return None
    path, _, query = target.partition("#")[0].partition("?")
    path = _VIEW.sub("", path) or "/"
    return ScannerInput("url", text, path, query, _digital_link(path))


def _digital_link(path: str) -> tuple[Pair, ...]:
    """Return GS1's key and qualifiers from the end of a path, after any stem (DL-01)."""
    try:
        segments = split_path(path)
    except InvalidInput:
        return ()
    pairs: list[Pair] = []
    for name, value in reversed(pair_up(segments[len(segments) % 2 :])):
        if (ai := _AIS.get(name)) is None:
            break
        pairs.insert(0, (ai, syntax.pad(ai, value)))
        if ai in KEYS:
            return tuple(pairs)
    return ()


def _elements(text: str, plain: str, symbology: str) -> ScannerInput | None:
    data = _SPACING.sub("", _TYPED_SEPARATOR.sub(SEPARATOR, plain))
    first = re.match(r"\x1d?[(\[]([0-9]{2,4})[)\]].", data)
    if first and first[1] in ai_formats.AIS:
        return _arranged(text, from_brackets(data.lstrip(SEPARATOR)))
    if symbology in _GS1_SYMBOLOGIES or SEPARATOR in text:
        return _arranged(text, from_raw(data))
    return _unmarked(text, data)


def _unmarked(text: str, data: str) -> ScannerInput | None:
    """Parse an element string that has no symbology prefix and no brackets, if it is one.

    Only a key that passes its check tells such a string from other text.
    """
    if len(data) < 16 or (len(data) == 18 and not syntax.value_problem("00", data)):
        return None
    try:
        parsed = _arranged(text, from_raw(data))
    except ValueError:
        return None
    ai, key = parsed.pairs[0]
    is_shown = KEYS[ai].check_digit_at or SEPARATOR in data
    return parsed if is_shown and not syntax.value_problem(ai, key) else None


def _arranged(text: str, given: list[Pair]) -> ScannerInput:
    pairs, attributes = arrange(given)
    return ScannerInput("elements", text, _path(pairs), as_query(attributes), tuple(pairs))


def _digits(text: str, plain: str, symbology: str) -> ScannerInput | None:
    printed = _PRINTED.fullmatch(re.sub("[\u2010-\u2015\u2212]", "-", plain))
    if printed is None:
        return None
    groups = printed[1].replace("-", " ").split()
    digits = "".join(groups)
    if gtin := _gtin(groups, symbology):
        pairs = [("01", gtin.zfill(14))]
    else:
        pairs = [("00", digits)] if len(digits) == 18 else []
    return ScannerInput("digits", text, _path(pairs), "", tuple(pairs), digits)


def _gtin(groups: list[str], symbology: str) -> str:
    """Return the GTIN in groups of printed digits, or nothing."""
    digits = "".join(groups)
    if len(digits) == 8 and digits[0] == "0" and symbology != "]E4":
        # UPC-E is printed 1, 6 and 1, and EAN-8 4 and 4. Run together, the check digit decides.
        is_upc_e = len(groups) == 3 or symbology == "]E0" or not _has_check_digit(digits)
        if is_upc_e and _has_check_digit(expanded := _upc_a(digits)):
            return expanded
    # Books and magazines have a price or an issue number in a second, small symbol.
    if symbology == "]E3":
        return digits[:13]
    main = "".join(groups[:-1])
    if len(groups[-1]) in (2, 5) and len(main) in (12, 13) and _has_check_digit(main):
        return digits if len(digits) == 14 and _has_check_digit(digits) else main
    return digits if len(digits) in (8, 12, 13, 14) else ""


def _upc_a(upc_e: str) -> str:
    """Put back the zeros that UPC-E leaves out. Its seventh digit says where they stood."""
    body, place, check = upc_e[:6], upc_e[6], upc_e[7]
    if place in "012":
        return f"{body[:3]}{place}0000{body[3:]}{check}"
    if place in "34":
        return f"{body[: int(place) + 1]}00000{body[int(place) + 1 :]}{check}"
    return f"{body}0000{place}{check}"


def _has_check_digit(digits: str) -> bool:
    return syntax.check_digit(digits[:-1]) == digits[-1]


def _path(pairs: list[Pair]) -> str:
    return "".join(f"/{ai}/{url_segment(value)}" for ai, value in pairs)
