"""Sums the totals of a range of days, in a bounded number of requests however many the scans."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from idr import deadline
from idr.errors import InvalidInput
from idr.scan_reports import scan_counts
from idr.scan_reports.daily_totals import TOP_KEYS, Day, Rows, Summary, Superseded, summaries_prefix
from idr.scan_reports.scan_counts import Counts
from idr.stores import Store

_RANKED_PARTS = 100  # past this, a whole namespace is ranked by each day's top keys
_MAX_PARTS = 400  # about a million rows, which a request has time for
_AT_ONCE = 32


class Selection(NamedTuple):
    """Says which of a namespace's keys to sum, by the names that they are counted under."""

    may_be_within: Callable[[str, str], bool]  # given a part's first and last names
    includes: Callable[[str], bool]


class Sums(NamedTuple):
    """The counts of each day, and the scans of each known and each unknown key over all days."""

    days: dict[str, Counts]
    top: Counter[str]
    unknown: Counter[str]
    is_ranking_exact: bool
    as_of: str


_EVERYTHING = Selection(lambda first, last: True, lambda name: True)


def today() -> date:
    """Return the date in UTC, by which scans are counted."""
    return datetime.now(UTC).date()


def days_of(
    store: Store, namespace: str, first: date, last: date, *, is_sample: bool = False
) -> list[Day]:
    """Return a `Day` for each date from `first` to `last`, inclusive."""
    dates = (first + timedelta(n) for n in range((last - first).days + 1))
    return [Day(store, namespace, one.isoformat(), is_sample) for one in dates]


def has_sample(store: Store, namespace: str) -> bool:
    """Return True if the namespace has sample data."""
    return any(store.keys(summaries_prefix(namespace, is_sample=True)))


def sums(store: Store, days: Sequence[Day], selection: Selection | None = None) -> Sums:
    """Sum the days, for the selected keys or else for the whole namespace."""
    for _ in deadline.attempts(most=4):
        summaries = dict(zip(days, store.map(Day.summary, days), strict=True))
        try:
            if selection:
                return _sum_selected(store, summaries, selection)
            return _sum_all(store, summaries)
        except Superseded as error:
            failure = error
    raise failure


def _sum_all(store: Store, summaries: dict[Day, Summary]) -> Sums:
    """Sum a whole namespace from its summaries, and read parts only to make the ranking exact."""
    top, unknown = Counter[str](), Counter[str]()
    # A summary whose lists are not full has every key of its day.
    full = {day: s for day, s in summaries.items() if TOP_KEYS in (len(s.top), len(s.unknown))}
    is_exact = sum(len(summary.parts) for summary in full.values()) <= _RANKED_PARTS
    if is_exact:
        _, top, unknown, _, _ = _sum_selected(store, full, _EVERYTHING)
    for day, summary in summaries.items():
        if not (is_exact and day in full):
            top.update(summary.top)
            unknown.update(summary.unknown)
    days = {day.date: summary.counts for day, summary in summaries.items()}
    return Sums(days, top, unknown, is_exact, _as_of(summaries))


def _sum_selected(store: Store, summaries: dict[Day, Summary], selection: Selection) -> Sums:
    days: dict[str, Counts] = {day.date: {} for day in summaries}
    top, unknown = Counter[str](), Counter[str]()
    for day, rows in _read_parts(store, summaries, selection):
        for name in filter(selection.includes, rows):
            row = rows[name]
            scan_counts.add(days[day.date], row)
            if count := scan_counts.answered(row):
                top[name] += count
            if count := row.get(scan_counts.UNKNOWN, 0):
                unknown[name] += count
    return Sums(days, top, unknown, True, _as_of(summaries))


def _read_parts(
    store: Store, summaries: dict[Day, Summary], selection: Selection
) -> Iterator[tuple[Day, Rows]]:
    """Yield the rows of each part that may hold a selected key, with its day."""
    parts = [
        (day, file)
        for day, summary in summaries.items()
        for first, last, file in summary.parts
        if selection.may_be_within(first, last)
    ]
    if len(parts) > _MAX_PARTS:
        raise InvalidInput.at("from", "is too early for a report on so many keys; take fewer days")
    for start in range(0, len(parts), _AT_ONCE):
        batch = parts[start : start + _AT_ONCE]
        yield from store.map(lambda part: (part[0], part[0].rows(part[1])), batch)


def _as_of(summaries: dict[Day, Summary]) -> str:
    return max((summary.updated_at for summary in summaries.values()), default="")
