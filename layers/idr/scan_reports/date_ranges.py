"""Sums over a range of days, in a number of requests that no number of scans can raise."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from idr import deadline
from idr.errors import InvalidInput
from idr.scan_reports import scan_counts
from idr.scan_reports.daily_totals import LEADERS, Day, Summary, Superseded, summaries_prefix
from idr.scan_reports.scan_counts import Counts
from idr.stores import Store

_RANKED_PARTS = 100  # past this, a whole namespace is ranked by each day's leaders
_MAX_PARTS = 400  # about a million rows, which a request has time for
_AT_ONCE = 32


class Selection(NamedTuple):
    """Some of a namespace's keys."""

    may_be_within: Callable[[str, str], bool]  # a part's first and last names
    includes: Callable[[str], bool]


class Sums(NamedTuple):
    days: dict[str, Counts]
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
    return any(store.keys(summaries_prefix(namespace, is_sample=True)))


def sums(store: Store, days: Sequence[Day], selection: Selection | None = None) -> Sums:
    """Of the whole namespace, without a selection."""
    for _ in deadline.attempts(most=4):
        summaries = dict(zip(days, store.map(Day.head, days), strict=True))
        try:
            return (
                _sum_selected(store, summaries, selection)
                if selection
                else _sum_all(store, summaries)
            )
        except Superseded as error:
            failure = error
    raise failure


def _sum_all(store: Store, summaries: dict[Day, Summary]) -> Sums:
    top: Counter[str] = Counter()
    unknown: Counter[str] = Counter()
    # A list that is not full has every key of its day.
    full = {
        d: summary
        for d, summary in summaries.items()
        if LEADERS in (len(summary.top), len(summary.unknown))
    }
    is_exact = sum(len(summary.parts) for summary in full.values()) <= _RANKED_PARTS
    if is_exact:
        _, top, unknown, _, _ = _sum_selected(store, full, _EVERYTHING)
    for day, summary in summaries.items():
        if not (is_exact and day in full):
            top.update(summary.top)
            unknown.update(summary.unknown)
    days = {day.date: summary.tally for day, summary in summaries.items()}
    return Sums(days, top, unknown, is_exact, _as_of(summaries))


def _sum_selected(store: Store, summaries: dict[Day, Summary], selection: Selection) -> Sums:
    result = Sums(
        {day.date: {} for day in summaries}, Counter(), Counter(), True, _as_of(summaries)
    )
    for day, name, row in _rows(store, summaries, selection):
        scan_counts.add(result.days[day.date], row)
        if count := scan_counts.answered(row):
            result.top[name] += count
        if count := row.get(scan_counts.UNKNOWN, 0):
            result.unknown[name] += count
    return result


def _rows(
    store: Store, summaries: dict[Day, Summary], selection: Selection
) -> Iterator[tuple[Day, str, Counts]]:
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
        for (day, _), rows in zip(batch, store.map(lambda p: p[0].rows(p[1]), batch), strict=True):
            yield from ((day, name, rows[name]) for name in filter(selection.includes, rows))


def _as_of(summaries: dict[Day, Summary]) -> str:
    return max((summary.updated_at for summary in summaries.values()), default="")
