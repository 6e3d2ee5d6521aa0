"""Which changes are meant: those of a span of time, and perhaps of one person."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from idr import clock
from idr.domain import Caller, Scheme
from idr.domain.records import actions
from idr.domain.records.actions import Action
from idr.domain.text import without_surrogates
from idr.errors import InvalidInput
from idr.search import filters
from idr.search.filters import Condition

_DATE = len("2030-01-31")


class Selection(NamedTuple):
    """A span that includes both its ends, and an author. Any of the three may be empty."""

    since: str = ""
    until: str = ""
    by: str = ""

    @classmethod
    def from_request(cls, since: str, until: str, by: str) -> Self:
        """Read the times, in UTC unless they say otherwise. A date as `until` includes that day."""
        day = timedelta(days=1, milliseconds=-1) if len(until) == _DATE else timedelta()
        span = _moment("since", since, timedelta()), _moment("until", until, day)
        if all(span) and span[0] > span[1]:
            raise InvalidInput.at("until", "is before since")
        return cls(*span, without_surrogates(by))

    def includes(self, action: Action) -> bool:
        """Return True if the action is one of these. `condition` says the same in SQL."""
        is_within = self.since <= action.at <= (self.until or action.at)
        return is_within and actions.is_by(action.by_id, action.by_name, self.by)

    def condition(self, caller: Caller, scheme: Scheme, rows: str) -> Condition:
        """Return the condition on a shard's `actions`, for the `rows` in the caller's scope."""
        conditions = [Condition(rows), Condition("at >= ?", (self.since,))]
        if self.until:
            conditions.append(Condition("at <= ?", (self.until,)))
        if by := self.by:
            sql = "(? IN (by_id, by_name) OR substr(by_id, ?) = ?)"
            conditions.append(Condition(sql, (by, -len(by) - 1, "#" + by)))
        if caller.key_prefixes:
            sql, values = filters.in_scope(caller, scheme)
            conditions.append(Condition(f"n IN (SELECT n FROM terms WHERE {sql})", values))
        return filters.every(conditions)


def _moment(field: str, text: str, added: timedelta) -> str:
    if not text:
        return ""
    try:
        moment = datetime.fromisoformat(text) + added
        return clock.timestamp(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    except (ValueError, OverflowError):
        form = "a date, or a time such as 2030-01-31T12:00:00Z"
        raise InvalidInput.at(field, f"must be {form}") from None
