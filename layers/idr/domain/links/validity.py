"""Links that count only from `validFrom`, or before `validUntil` (RFC 3339)."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache

from idr.domain.links.link import Link

DATES = ("validFrom", "validUntil")

Period = tuple[datetime | None, datetime | None]

_ALWAYS: Period = (None, None)


def period(link: Link) -> Period:
    if not link.attributes:
        return _ALWAYS
    texts = map(link.attributes.get, DATES)
    start, end = (parse_date(text) if type(text) is str else None for text in texts)
    return start, end


def is_dated(link: Link) -> bool:
    return period(link) != _ALWAYS


def has_begun(link: Link, now: str) -> bool:
    start, _ = period(link)
    return start is None or start <= datetime.fromisoformat(now)


def is_valid(link: Link, now: str) -> bool:
    """With no `now`, dates are not looked at."""
    if not (now and link.attributes):
        return True
    _, end = period(link)
    return has_begun(link, now) and (end is None or datetime.fromisoformat(now) < end)


def seconds_left(links: Iterable[Link], now: str) -> int | None:
    """How long until one of the links begins or ends, if any ever will."""
    dates = [date for link in links if link.active for date in period(link) if date]
    waits = [(date - datetime.fromisoformat(now)).total_seconds() for date in dates if now]
    return min((int(wait) for wait in waits if wait > 0), default=None)


def problem(link: Link) -> str:
    start, end = period(link)
    return "must be after validFrom" if start and end and end <= start else ""


@lru_cache(maxsize=256)
def parse_date(text: str) -> datetime | None:
    """None for what another program stored under these names, if it is no date."""
    try:
        found = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    return found if found.tzinfo else found.replace(tzinfo=UTC)
