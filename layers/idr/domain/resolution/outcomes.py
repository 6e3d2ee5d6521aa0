"""Outcomes: what plain scans of a code get, in each language and from each date.

Nothing here has rules of its own. It asks `link_choice`, as a scan does.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from idr.domain import negotiation
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import validity
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.records.record import Record
from idr.domain.resolution import link_choice, recall_notices
from idr.domain.resolution.lookup import Level, Lookup, Moved
from idr.domain.resolution.moved_redirect import url_after_move
from idr.domain.resolution.preferences import Preferences
from idr.errors import DamagedObject, Gone, NotFound

# Most scans come from a phone's browser, which prefers a page to any other media type.
_BROWSER = negotiation.parse_ranges("text/html,*/*;q=0.8")


class Outcome(NamedTuple):
    """What one plain scan gets."""

    result: str | int  # the URL that it is sent to, or else a status such as 404
    link: Link | None = None  # the link that has the URL
    # If the URL is this resolver's own, where following it ends:
    dead_end: str = ""  # "leads nowhere" or "goes round in a loop"
    last_link: Link | None = None

    @property
    def is_an_answer(self) -> bool:
        """Whether the visitor reaches a page."""
        return isinstance(self.result, str) and not self.dead_end

    @property
    def is_a_recall(self) -> bool:
        """Whether the visitor reaches a recall's notice, or a recall link."""
        return default_link.is_recall(self.link) or default_link.is_recall(self.last_link)


def outcome(lookup: Lookup, language: str, schemes: Callable[[str], Scheme | None]) -> Outcome:
    """Return what a plain scan in a language gets. "" stands for any language that has no link."""
    wanted = Preferences(negotiation.parse_ranges(language), _BROWSER)
    try:
        (link,) = link_choice.choose(lookup, "", wanted).links
    except Moved as moved:
        return Outcome(url_after_move(moved, schemes(moved.destination.namespace)))
    except Gone:
        return Outcome(410)
    except NotFound:
        return Outcome(404)
    except DamagedObject:
        return Outcome(503)
    return Outcome(link_choice.location(link, ""), link)


def deciding_links(lookup: Lookup) -> Iterator[Link]:
    """Yield the links whose languages and dates can decide a plain scan, now or later."""
    if recalls := recall_notices.deciding(lookup, is_plain=True):
        yield from recall_notices.links(recalls[0])
        return
    for level in lookup.levels_or_damage:
        if not isinstance(level, Level) or level.record.moved_to:
            return
        yield from (link for link in level.record.links if link.active)
        if level.record.withdrawn or always_answers(level.record):
            return


def always_answers(record: Record) -> bool:
    """Return True if one of the record's own links suits every plain scan, at any time."""
    for link in record.links if record.active and not record.withdrawn else ():
        is_dated = link.attributes and validity.is_dated(link)
        if link.active and link.target and "{" not in link.target and not is_dated:
            return True
    return False


def languages(links: Iterable[Link]) -> list[str]:
    """Return "", which stands for any other language, and then each language of the links."""
    tags = {tag.lower(): tag for link in links for tag in link.languages}
    # Between `en-GB` and `en-US`, a visitor who asks for plain `en` need not get the default.
    bases = Counter(name.partition("-")[0] for name in tags)
    tags = {base: base for base, count in bases.items() if count > 1} | tags
    return ["", *(tags[name] for name in sorted(tags.keys() - {"und", ""}))]


def moments(links: Iterable[Link], now: str) -> list[str]:
    """Return "", which stands for now, and then each later moment when a link starts or ends."""
    dates = {date for link in links for date in validity.period(link) if date}
    texts = [""]
    for date in sorted(date for date in dates if date > datetime.fromisoformat(now)):
        with suppress(OverflowError):  # it lies past the end of the calendar
            texts.append(date.astimezone(UTC).isoformat().replace("+00:00", "Z"))
    return texts
