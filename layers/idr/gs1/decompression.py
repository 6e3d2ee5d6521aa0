"""Decoding GS1 Digital Link's general compression. It is unrelated to EPC binary."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from idr.gs1 import ai_formats, attributes, element_strings
from idr.gs1.ai_formats import Field, spread
from idr.gs1.bits import BASE_64, Bits
from idr.gs1.epc import Decoded
from idr.gs1.primary_keys import N, Pair

_LONGEST = 2000
_ALPHABETS = {1: "0123456789abcdef", 2: "0123456789ABCDEF", 3: BASE_64}
_OTHER_PAIR = 0xF

# How a value is split decides its bits, and here compression differs from the Syntax Dictionary.
_OWN_FORMS = {
    "N1 X3": "7040",
    "N3 N..12": "423 425",
    "N6": "3956-3959",
    "N6 N..6": "7007",
    "N8 N..4": "8008",
    "N10": "4324 4325 7003",
    "N13": "414 415 417",
    "N13 N..12": "255",
    "N13 X..17": "253",
    "N14": "01 8001",
    "N14 X..16": "8003",
    "N17": "402",
    "N18": "00 8006 8017 8018 8026",
    "N20": "4309",
    "N..10": "8019",
    "N..12": "8011",
    "X..20": "10 21 22 254",
    "X..24": "8007",
    "X..25": "8020",
    "X..28": "235",
    "X..30": "401 7230-7239 8004 8010 8013",
}
FORMS = ai_formats.FORMS | ai_formats.by_ai(_OWN_FORMS)


def _shortcuts(codes: str, first: str, seconds: str) -> dict[str, tuple[str, ...]]:
    return {code: (first, ai) for code, ai in zip(codes.split(), spread(seconds), strict=True)}


# Two hex digits that stand for a common run of AIs.
SHORTCUTS = {
    **_shortcuts("0A 0B 0C 0D 0E 0F 1B 1C 1D 1E", "01", "22 10 21 17 7003 30 15 11 16 91"),
    **_shortcuts("2A 2B 2C 2D 2E 2F 3A 3B 3C 3D 3E 3F", "01", "3100-3105 3200-3205"),
    **_shortcuts("A0 A1 A2 A3 A4 A5 A6 A7 A8 A9", "01", "3920-3929"),
    **_shortcuts("C0 C1 C2 C3 C4 C5 C6 C7 C8 C9 CA CB CC CD", "255", "3900-3909 3940-3943"),
    "1A": ("01", "10", "21", "17"),
    "1F": ("01", "10", "15"),
    "9A": ("8010", "8011"),
    "9B": ("8017", "8019"),
    "9C": ("8018", "8019"),
    "9D": ("414", "254"),
}
# digital-link.js 1.4 writes the values of two shortcuts in the order of their AIs.
_SORTED_SHORTCUTS = SHORTCUTS | {"1A": ("01", "10", "17", "21"), "9D": ("254", "414")}


def decode(segment: str, key: Sequence[Pair] = ()) -> Decoded:
    """Decode a compressed segment, which is a whole identifier or what follows `key`.

    Raises `ValueError` if it is neither.
    """
    if len(segment) > _LONGEST:
        raise ValueError("it is too long")
    # A wrong order of fields seldom decodes, and hardly ever to values that pass their checks.
    for shortcuts in (SHORTCUTS, _SORTED_SHORTCUTS):
        with suppress(ValueError):
            items = list(_items(Bits(segment, BASE_64), shortcuts))
            if not any(n.isdigit() and attributes.value_problem(n, v) for n, v in items):
                return _arranged(items, key)
    return _arranged(list(_items(Bits(segment, BASE_64), SHORTCUTS)), key)


def _arranged(items: list[Pair], key: Sequence[Pair]) -> Decoded:
    if not items:
        raise ValueError("it holds nothing")
    given = [(name, value) for name, value in items if name.isdigit()]
    pairs, rest = element_strings.arrange([*key, *given])
    for ai, value in rest:
        if problem := attributes.form_problem(ai, value):
            raise ValueError(f"its ({ai}) is not valid: {problem}")
    others = [(name, value) for name, value in items if name and not name.isdigit()]
    return Decoded(pairs, element_strings.as_query([*rest, *others]))


def _items(bits: Bits, shortcuts: dict[str, tuple[str, ...]]) -> Iterator[Pair]:
    while len(bits) > 8:
        first = bits.integer(4)
        if first == _OTHER_PAIR:
            yield _other_pair(bits)
            continue
        code = f"{first:X}{bits.integer(4):X}"
        for ai in shortcuts.get(code) or [_ai(code, bits)]:
            yield ai, "".join([_field(field, bits) for field in ai_formats.fields_of(FORMS[ai])])
    if bits.integer(len(bits)):
        raise ValueError("its padding is not zero")


def _ai(code: str, bits: Bits) -> str:
    """Read the rest of an AI. None is the start of another, so it ends when its digits make one."""
    while code not in FORMS:
        if len(code) == 4 or not code.isdigit():
            raise ValueError(f"{code} is not an Application Identifier")
        code += bits.digits(1)
    return code


def _other_pair(bits: Bits) -> Pair:
    """Read a query parameter that is not an AI."""
    name = _text(3, bits.integer(7), bits)
    if name.isdigit():
        raise ValueError("a parameter's name is all digits")
    method, length = bits.integer(3), bits.integer(7)
    return name, _text(method, length, bits)


def _field(field: Field, bits: Bits) -> str:
    method = 0 if field.charset == N else bits.integer(3)
    is_fixed = field.least == field.most
    return _text(method, field.most if is_fixed else bits.integer(field.most.bit_length()), bits)


def _text(method: int, length: int, bits: Bits) -> str:
    if method == 0:
        return bits.number(math.ceil(length * math.log2(10) + 0.01), length)
    if method == 4:
        return "".join([chr(bits.integer(7)) for _ in range(length)])
    if method not in _ALPHABETS:
        raise ValueError(f"{method} is not a text encoding")
    width = 6 if method == 3 else 4
    return "".join([_ALPHABETS[method][bits.integer(width)] for _ in range(length)])
