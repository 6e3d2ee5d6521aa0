"""Reads a link's dates from cells. A date with no time zone is in UTC."""

import re
from calendar import month_name
from datetime import date, datetime, time, timedelta

from idr.domain.links import validity
from idr.errors import quoted
from idr.fileformats.sheets import Cell
from idr.imports.values import cells
from idr.imports.values.cells import Unrecoverable

_ISO = re.compile(
    r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<zone>Z|[+-]\d\d:\d\d)?)?", re.ASCII
)
_HINT = "write it as 2030-01-31"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_NAMED = rf"(?P<m>{_MONTHS.replace(' ', '|')})[a-z]{{0,6}}\.?"
_TIME = r"(?:,? (?P<hour>\d\d?)(?P<rest>:\d\d(:\d\d)?))?"
# In `a` and `b`, the day and the month may come in either order.
_SPELLINGS = [
    re.compile(spelling + _TIME, re.ASCII | re.IGNORECASE)
    for spelling in (
        r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4})",
        r"(?P<y>\d{4})[/.](?P<m>\d\d?)[/.](?P<d>\d\d?)",
        r"(?P<a>\d\d?)[/-](?P<b>\d\d?)[/-](?P<y>\d{4})",
        rf"(?P<d>\d\d?)[ -]{_NAMED}[ -](?P<y>\d{{4}})",
        rf"{_NAMED} (?P<d>\d\d?),? (?P<y>\d{{4}})",
    )
]


def read_date(value: object, text: str, warnings: list[str], *, is_end: bool) -> str:
    """Return a cell's date in ISO 8601, or raise `Unrecoverable` if it is ambiguous or no date.

    A day by itself counts whole: a link that is valid until the 30th ends on the 1st.
    """
    stored = value.value if isinstance(value, Cell) else value
    text = cells.text(stored) if isinstance(stored, date) else cells.unguarded(text)
    given, text = text, _in_iso_order(text)
    match, moment = _ISO.fullmatch(text), validity.parse_date(text)
    if not (match and moment and moment.year < datetime.max.year):
        raise Unrecoverable(f"{quoted(given)} is not a date that can be read: {_HINT}")
    if match["zone"]:
        return text if match[2] else moment.isoformat()
    if match[1] and moment.time() != time():
        warnings.append(f"{text} has no time zone, and was read as UTC")
    moment += timedelta(days=is_end and not match[1])
    return moment.isoformat().replace("+00:00", "Z")


def _in_iso_order(text: str) -> str:
    match = next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None)
    if match is None:
        return text
    day, month = _day_and_month(match)
    clock = f" {match['hour']:0>2}{match['rest']}" if match["hour"] else ""
    return f"{match['y']}-{month:02}-{day:02}{clock}"


def _day_and_month(match: re.Match[str]) -> tuple[int, int]:
    if "m" in match.groupdict():
        name = match["m"].lower()
        return int(match["d"]), int(name) if name.isdigit() else _MONTHS.split().index(name) + 1
    month, day = sorted((int(match["a"]), int(match["b"])))
    if 0 < month < day <= 12:
        both = " or ".join(f"{d} {month_name[m]}" for d, m in ((day, month), (month, day)))
        raise Unrecoverable(
            f"{quoted(match[0])} is not a date with one meaning, since it may be {both}: {_HINT}"
        )
    return day, month
