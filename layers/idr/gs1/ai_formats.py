"""The form of every Application Identifier's value, as in GS1's Syntax Dictionary of 2026-01-27.

Keys and qualifiers are in `primary_keys`, which a scan needs. This is for the rest.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from idr.gs1.primary_keys import ELEMENTS, N, X

# By form, the AIs that have it. `N6` is six digits, `X..20` up to 20 characters of set 82, and `Z`
# base 64. A `?` makes a field optional, and a word after `:` names a further check.
_FORMS = {
    "N1:flag": "4321-4323",
    "N1:sex": "7252",
    "N2": "20 7241",
    "N3": "422 424 426",
    "N3 N..15": "3910-3919 3930-3939",
    "N3 N3? N3? N3? N3?": "423 425",
    "N3 X..9": "421",
    "N3 X..27": "7030-7039",
    "N4": "3940-3943 8111",
    "N4:positive N5:positive N3:positive N1:winding N1": "8001",
    "N6": "3950-3955 8005",
    "N6 X1?:minus": "4330-4333",
    "N6:month": "11-13 15-17",
    "N6:month N4:time": "4324 4325",
    "N6:day": "4326 7006",
    "N6:day N2:time N2?:sixty N2?:sixty": "8008",
    "N6:day N4:time": "7003",
    "N6:day N4?:time": "7011",
    "N6:day N6?:day": "7007",
    "N8:day": "7250",
    "N8:day N4:time": "7251",
    "N10:latitude N10:longitude": "4309",
    "N13": "7001",
    "N13:sum": "410-413 416",
    "N14:sum": "02 03",
    "N14:sum N4:piece": "8026",
    "N15": "8040 8041",
    "N18 N..2?": "8043",
    "N32": "8042",
    "N..4": "7004",
    "N..6": "242",
    "N..8": "30 37",
    "N..15": "3900-3909 3920-3929",
    "X2": "4307 4317",
    "X2 X..28": "7230-7239",
    "X3:birth": "7258",
    "X..2": "7010",
    "X..3": "427 7008",
    "X..4": "7041",
    "X..10": "7009 7255",
    "X..12": "7005",
    "X..20": "243 420 4318 7020-7022 710-717 7240 8002 8012",
    "X..25": "7242 8014",
    "X..30": "240 241 250 251 400 403 4308 4319 7002 7023 90",
    "X..34:iban": "8007",
    "X..35:escapes": "4300 4301 4310 4311 4320",
    "X..40:escapes": "7253 7254 7259",
    "X..50": "8009",
    "X..70": "8110 8112 8200",
    "X..70:escapes": "4302-4306 4312-4316 7257",
    "X..90": "91-99",
    "X..90:escapes": "7256",
    "Z..90": "8030",
}
# Measures are `N6`. A fourth digit, from 0 to 5, places the decimal point.
MEASURES = "310-316 320-337 340-357 360-369"
_SETS = {"N": N, "X": X, "Z": "0-9A-Za-z_=-"}
_FIELD = re.compile(r"([NXZ])(\.\.)?(\d+)(\?)?:?(\w*)")


class Field(NamedTuple):
    """One field of an AI's value: from `least` to `most` characters of `charset`."""

    charset: str
    least: int
    most: int
    is_optional: bool = False
    check: str = ""


def spread(ranges: str) -> Iterator[str]:
    """Yield each AI in a list of ranges: `"02 11-13"` gives 02, 11, 12 and 13."""
    for item in ranges.split():
        first, _, last = item.partition("-")
        yield from (str(n).zfill(len(first)) for n in range(int(first), int(last or first) + 1))


def fields_of(form: str) -> tuple[Field, ...]:
    """Parse a form, such as `N3 X..9`, into its fields."""
    return tuple(
        Field(_SETS[kind], 1 if up_to else int(size), int(size), bool(optional), check)
        for kind, up_to, size, optional, check in _FIELD.findall(form)
    )


def by_ai(forms: dict[str, str]) -> dict[str, str]:
    """Turn a table of AIs by form into one of forms by AI, and add the measures."""
    measures = {stem + point: "N6" for stem in spread(MEASURES) for point in "012345"}
    return measures | {ai: form for form, ais in forms.items() for ai in spread(ais)}


FORMS = by_ai(_FORMS)
AIS = frozenset({*FORMS, *ELEMENTS})
# Digital Link keeps these out of a query (DL-03).
NOT_ATTRIBUTES = frozenset(spread("03 21 22 235 254 7040 7041 8011 8014 8019 8020 8040-8043 8200"))


def fixed_length(ai: str) -> int:
    """Return the length of the AI's value, or 0 if it varies."""
    if element := ELEMENTS.get(ai):
        return element.digits + element.most if element.least == element.most else 0
    fields = fields_of(FORMS[ai])
    is_fixed = all(field.least == field.most and not field.is_optional for field in fields)
    return sum(field.most for field in fields) if is_fixed else 0
