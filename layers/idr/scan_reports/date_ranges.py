"""Sums over a range of days, in a number of requests that no number of scans can raise."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from idr import deadline
from idr.errors import InvalidInput
from idr.scan_reports import scan_counts
from idr.scan_reports.daily_totals import LEADERS, Day, Head, Superseded, heads_prefix
from idr.scan_reports.scan_counts import Tally
from idr.stores import Store

_RANKED_PARTS = 100  # past this, a whole namespace is ranked by each day's leaders
_MAX_PARTS = 400  # about a million rows, which a request has time for
_AT_ONCE = 32


class Selection(NamedTuple):
    """Some of a namespace's keys."""

    may_be_within: Callable[[str, str], bool]  # a part's first and last names
    includes: Callable[[str], bool]


class Sums(NamedTuple):
    days: dict[str, Tally]
    top: Counter[str]
    unknown: Counter[str]
    is_ranking_exact: bool
    as_of: str


_EVERYTHING = Selection(lambda first, last: True, lambda name: True)


def today() -> date:
    return datetime.now(UTC).date()


def days_of(
    store: Store, namespace: str, first: date, last: date, *, is_sample: bool = False
) -> list[Day]:
    dates = (first + timedelta(n) for n in range((last - first).days + 1))
    return [Day(store, namespace, one.isoformat(), is_sample) for one in dates]


def has_sample(store: Store, namespace: str) -> bool:
    return any(store.keys(heads_prefix(namespace, is_sample=True)))


def sums(store: Store, days: Sequence[Day], selection: Selection | None = None) -> Sums:
    """Of the whole namespace, without a selection."""
    for _ in deadline.attempts(most=4):
        heads = dict(zip(days, store.map(Day.head, days), strict=True))
        try:
            return _of_some(store, heads, selection) if selection else _of_all(store, heads)
        except Superseded as error:
            failure = error
    raise failure


def _of_all(store: Store, heads: dict[Day, Head]) -> Sums:
    top: Counter[str] = Counter()
    unknown: Counter[str] = Counter()
    # A list that is not full has every key of its day.
    full = {d: head for d, head in heads.items() if LEADERS in (len(head.top), len(head.unknown))}
    is_exact = sum(len(head.parts) for head in full.values()) <= _RANKED_PARTS
    if is_exact:
        _, top, unknown, _, _ = _of_some(store, full, _EVERYTHING)
    for day, head in heads.items():
        if not (is_exact and day in full):
            top.update(head.top)
            unknown.update(head.unknown)
    days = {day.date: head.tally for day, head in heads.items()}
    return Sums(days, top, unknown, is_exact, _as_of(heads))


def _of_some(store: Store, heads: dict[Day, Head], selection: Selection) -> Sums:
    found = Sums({day.date: {} for day in heads}, Counter(), Counter(), True, _as_of(heads))
    for day, name, row in _rows(store, heads, selection):
        scan_counts.add(found.days[day.date], row)
        if count := scan_counts.found(row):
            found.top[name] += count
        if count := row.get(scan_counts.UNKNOWN, 0):
            found.unknown[name] += count
    return found


def _rows(
    store: Store, heads: dict[Day, Head], selection: Selection
) -> Iterator[tuple[Day, str, Tally]]:
    parts = [
        (day, file)
        for day, head in heads.items()
        for first, last, file in head.parts
        if selection.may_be_within(first, last)
    ]
    if len(parts) > _MAX_PARTS:
        raise InvalidInput.at("from", "is too early for a report on so many keys; take fewer days")
    for start in range(0, len(parts), _AT_ONCE):
        some = parts[start : start + _AT_ONCE]
        for (day, _), rows in zip(some, store.map(lambda p: p[0].rows(p[1]), some), strict=True):
            yield from ((day, name, rows[name]) for name in filter(selection.includes, rows))


def _as_of(heads: dict[Day, Head]) -> str:
    return max((head.updated_at for head in heads.values()), default="")
