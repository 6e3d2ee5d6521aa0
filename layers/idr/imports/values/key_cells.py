"""Reads keys as people and scanners give them: printed, as element strings, or as whole URLs."""

import re
from typing import NamedTuple

from idr.domain import Scheme
from idr.domain.identifiers import scanner_input
from idr.domain.identifiers.identifier import Pair, pair_up, split_path
from idr.errors import InvalidInput, quoted
from idr.gs1 import syntax as gs1
from idr.gs1.primary_keys import KEYS
from idr.imports.synonyms.matching import tokens
from idr.imports.values import cells

# The member of a registration that says how to read its key, and then that member's values.
HINT = "keyColumn"
EXACT, UPC, UPC_E, EAN_8 = "exact", "upc", "upce", "ean8"

_FIELD = "identificationKey"
_URL = re.compile(r"(?i:https?://)|[a-z][a-z0-9.-]{0,100}\.[a-z]{2,}/")
_SEPARATORS = re.compile(r"[\s.,'’_/\u2010-\u2015-]")


class ParsedKey(NamedTuple):
    """A key, the qualifiers that came with it, and a warning on how it was read."""

    key_type: str
    value: str
    qualifiers: tuple[Pair, ...] = ()
    warning: str = ""


def column_hint(column: str) -> str:
    """Return `UPC`, `UPC_E` or `EAN_8` if a column's name says so, or else ""."""
    name = "".join(tokens(column))
    if "ean8" in name or "gtin8" in name:
        return EAN_8
    if "upc" not in name or "ean" in name or "gtin" in name:
        return ""
    return UPC_E if name.endswith(UPC_E) else UPC


def is_own_url(text: str, base: str) -> bool:
    """Return True if text is a URL under this resolver's `base`, with or without its `https://`."""
    root = base.partition("://")[2].lower()
    return bool(root) and text.lower().split("://", 1)[-1].startswith(root + "/")


def read_key(scheme: Scheme, ai: str, text: str, base: str, column: str = "") -> ParsedKey:
    """Parse the text of a key's cell.

    `ai` is empty if nothing but the key itself can say its type. `column` is a `column_hint`.
    """
    if (part := scheme.key_type(ai)) and part.is_ark and "ark:" in text.lower():
        return ParsedKey(ai, text)  # an ARK is the same whichever host it is written with
    if "/" in text and is_own_url(text, base):
        return _from_url(scheme, text, base)
    if scheme.is_gs1:
        return _gs1_key(ai, text, column)
    if "/" in text and _URL.match(text):
        warning = f"{quoted(text)} is not a URL of this resolver, so the whole of it became the key"
        return ParsedKey(ai, text, warning=warning)
    return ParsedKey(ai, text)


def _from_url(scheme: Scheme, text: str, base: str) -> ParsedKey:
    scanned = scanner_input.parse(text, base)
    segments = split_path(scanned.path, _FIELD)
    own = segments[segments[:1] == [scheme.namespace] :]
    if own[1:] and (part := scheme.key_type(own[0])) and part.is_path:
        return _from_pairs(text, ((part.ai, "/".join(own[1:])),), scanned.query)
    if len(segments) % 2 and segments[0].lower() == scheme.namespace.lower():
        del segments[0]
    if not segments or len(segments) % 2:
        raise InvalidInput.at(_FIELD, f"{quoted(text)} names no identifier of {scheme.namespace}")
    return _from_pairs(text, tuple(pair_up(segments, _FIELD)), scanned.query)


def _from_pairs(text: str, pairs: tuple[Pair, ...], query: str) -> ParsedKey:
    path = "".join(f"/{name}/{value}" for name, value in pairs)
    left = f", without {quoted(query)}, which is no part of an identifier" if query else ""
    return ParsedKey(*pairs[0], pairs[1:], f"{quoted(text)} was read as {path}{left}")


def _gs1_key(ai: str, text: str, column: str) -> ParsedKey:
    key = cells.gs1_key(ai, text)
    digits = text if text.isdigit() else key
    if ai == "01" and 6 <= len(digits) <= 8 and (short := _from_upc_e(digits, column)):
        return short
    if ai and _is_valid(ai, key):
        is_padded = len(key) > len(text)
        return ParsedKey(
            ai, key, warning=f"{text} had lost leading zeros: read as {key}" * is_padded
        )
    return _from_scanner(ai, text) or _without_separators(ai, text) or ParsedKey(ai, key)


def _from_scanner(ai: str, text: str) -> ParsedKey | None:
    """Parse an element string, a Digital Link or a barcode's digits, or return None."""
    try:
        scanned = scanner_input.parse(text)
    except InvalidInput as error:
        raise InvalidInput.at(_FIELD, error.faults[0].message) from None
    pairs = scanned.pairs
    if scanned.form != "digits":
        return _from_pairs(text, pairs, scanned.query) if pairs else None
    # Bare digits do not say what they are: a GLN has as many as a GTIN.
    if pairs and pairs[0][0] == ai and _is_valid(*pairs[0]):
        return ParsedKey(*pairs[0], warning=f"{quoted(text)} was read as {pairs[0][1]}")
    return None


def _without_separators(ai: str, text: str) -> ParsedKey | None:
    """Return the key without its spaces and punctuation, if its check digit then agrees."""
    if ai in KEYS and KEYS[ai].check_digit_at and not KEYS[ai].most:
        for variant in (text, re.sub(r"[.,]00?$", "", text)):
            if _is_valid(ai, digits := _SEPARATORS.sub("", variant)):
                return ParsedKey(ai, digits, warning=f"{quoted(text)} was read as {digits}")
    return None


def _from_upc_e(digits: str, column: str) -> ParsedKey | None:
    """Return the key for 6 to 8 digits that can be a UPC-E, with a warning, or else None.

    Eight digits are a GTIN-8 or a UPC-E, and over half of all UPC-E codes pass as both.
    """
    if not (digits.isascii() and digits.isdigit()) or column in (EAN_8, EXACT):
        return None
    if len(digits) == 6:  # the six under the bars, without the two beside them
        codes = [f"0{digits}{check}" for check in range(10)] if column == UPC_E else []
    else:
        codes = [digits.zfill(8)] if len(digits) == 8 or column else []
    gtin = next(filter(None, map(_expand_upc_e, codes)), "")
    if not gtin:
        return None
    as_upc = f"{digits} was read as a UPC-E, which is the GTIN {gtin}"
    if column == UPC_E or not _is_valid("01", digits.zfill(8)):
        return ParsedKey("01", gtin, warning=as_upc)
    if column == UPC:
        return ParsedKey(
            "01", gtin, warning=f"{as_upc}. As a GTIN-8 it would be {digits.zfill(14)}"
        )
    cause = f"{digits} was read as a GTIN-8, {digits.zfill(14)}. As a UPC-E it would be {gtin}"
    hint = "if that is meant, write it so, or name the column UPC-E"
    return ParsedKey("01", digits, warning=f"{cause}: {hint}")


def _expand_upc_e(code: str) -> str:
    """Return the GTIN of a UPC-E whose check digit agrees, or "".

    `scanner_input` knows a UPC-E by its spacing.
    """
    gtin = scanner_input.parse(f"{code[0]} {code[1:7]} {code[7]}").pairs[0][1]
    return gtin if gtin != code.zfill(14) else ""


def _is_valid(ai: str, key: str) -> bool:
    return not gs1.value_problem(ai, gs1.pad(ai, key))
