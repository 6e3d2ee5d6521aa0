"""Dated links, which are served only from `validFrom` or before `validUntil` (RFC 3339)."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache

from idr.domain.links.link import Link

DATES = ("validFrom", "validUntil")

Period = tuple[datetime | None, datetime | None]

_ALWAYS: Period = (None, None)


def period(link: Link) -> Period:
    """Return when the link begins and ends. Either is None if it is not set."""
    if not link.attributes:
        return _ALWAYS
    texts = map(link.attributes.get, DATES)
    start, end = (parse_date(text) if type(text) is str else None for text in texts)
    return start, end


def is_dated(link: Link) -> bool:
    """Return True if the link has a start or an end."""
    return period(link) != _ALWAYS


def has_begun(link: Link, now: str) -> bool:
    """Return True unless the link's start is still to come."""
    start, _ = period(link)
    return start is None or start <= datetime.fromisoformat(now)


def is_valid(link: Link, now: str) -> bool:
    """Return True if `now` is within the link's dates, or if `now` is empty."""
    if not (now and link.attributes):
        return True
    _, end = period(link)
    return has_begun(link, now) and (end is None or datetime.fromisoformat(now) < end)


def seconds_left(links: Iterable[Link], now: str) -> int | None:
    """Return the seconds until one of the active links begins or ends, or None if none will."""
    dates = [date for link in links if link.active for date in period(link) if date]
    waits = [(date - datetime.fromisoformat(now)).total_seconds() for date in dates if now]
    return min((int(wait) for wait in waits if wait > 0), default=None)


def problem(link: Link) -> str:
    """Say what is wrong with the link's `validUntil`, or return nothing."""
    start, end = period(link)
    return "must be after validFrom" if start and end and end <= start else ""


@lru_cache(maxsize=256)
def parse_date(text: str) -> datetime | None:
    """Parse a date, which is in UTC unless it says otherwise.

    Return None if it is no date: another program may have stored anything under these names.
    """
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
