"""The one rule for the default link: it moves only when asked to, and stays within its link type.

A holder that is retired, or passed over by a request, keeps its flag and has a stand-in. So the
default returns when the holder does. A holder that is removed hands the flag on.
"""

from collections.abc import Sequence
from itertools import chain

from idr.domain.links import validity
from idr.domain.links.link import Link
from idr.domain.records.record import Record

FLAG = "defaultLinkType"


def flagged_link(links: Sequence[Link]) -> Link | None:
    """The link that claims the default, an active one before a retired one; else the first."""
    claimants = [link for link in reversed(links) if FLAG in link.flags]
    lasting = [link for link in claimants if not validity.is_dated(link)]
    served = [link for link in links if _is_served(link)]
    others = [link for link in served if FLAG not in link.flags]
    # A dated claim is for its time. Beyond that it counts only if a link of its type can stand in.
    with_kin = (k for k in claimants if any(other.link_type == k.link_type for other in others))
    return next(chain(filter(_is_served, lasting), lasting, with_kin, others, served), None)


def fallback(held: Link | None, usable: Sequence[Link]) -> Link | None:
    """The holder if it is usable. Else the likest link of its type that its audience may see."""
    if held is None:
        return next(iter(usable), None)

    def distance(link: Link) -> tuple[bool, ...]:
        is_kin = link.link_type == held.link_type
        is_for_others = bool(link.roles) and not held.roles & link.roles
        is_alike = is_kin and link.language_set == held.language_set
        return link.id != held.id, is_for_others, not is_kin, not is_alike

    return min(usable, key=distance, default=None)


def current(links: Sequence[Link], now: str = "") -> Link | None:
    """The default link, before any request narrows the choice. With `now`, dates count."""
    served = [link for link in links if _is_served(link) and validity.is_valid(link, now)]
    campaign = [link for link in served if now and FLAG in link.flags and validity.is_dated(link)]
    return campaign[-1] if campaign else fallback(flagged_link(links), served)


def with_effective_default(stored: Sequence[Link], usable: list[Link]) -> list[Link]:
    """The links that a request can use, with the flag on the holder's stand-in if it needs one."""
    if len(usable) < 2:
        return usable
    if campaign := [link for link in usable if FLAG in link.flags and validity.is_dated(link)]:
        return _with_only_flag(usable, campaign[-1])
    if len(usable) == len(stored):
        return usable
    held = flagged_link(stored)
    heir = fallback(held, usable)
    return usable if held and heir and heir.id == held.id else _with_flag(usable, heir)


def preserve_default(old: Record, new: Record, now: str = "") -> Record:
    """`new`, with its default where `old` had it, unless the change gave or took the flag."""
    if not old.links or len(new.links) < 2:
        return new
    new = _override_dated_defaults(old, new, now) if now else new
    held = flagged_link(old.links)
    if held is None or _was_default_changed(old, new, held):
        return new
    still = next((link for link in new.links if link.id == held.id), None)
    heir = _successor(still or held, current(old.links), list(filter(_is_served, new.links)))
    return new if heir is None else set_default(new, heir, waiting=still)


def set_default(record: Record, link: Link, waiting: Link | None = None) -> Record:
    """The record with `link` as its default, by the least that does it.

    That is no flag, a flag on the retired holder that it stands in for, or a flag of its own.
    """
    own = _with_only_flag(record.links, link)
    ways = (record.links, _with_flag(record.links, waiting), own)
    found = (way for way in ways if (default := current(way)) and default.id == link.id)
    return record._replace(links=tuple(next(found, own)))


def _override_dated_defaults(old: Record, new: Record, now: str) -> Record:
    """A new claim, such as a recall's, does not wait for a dated default to end."""
    claimed = {link.id for link in old.links if FLAG in link.flags}
    claims = [link for link in new.links if FLAG in link.flags and link.active]
    if all(link.id in claimed or validity.is_dated(link) for link in claims):
        return new
    running = {k.id for k in claims if validity.is_dated(k) and validity.is_valid(k, now)} & claimed
    links = (k._replace(flags=k.flags - {FLAG}) if k.id in running else k for k in new.links)
    return new._replace(links=tuple(links))


def _successor(held: Link, serving: Link | None, served: list[Link]) -> Link | None:
    """With no link of the holder's type left, scans keep to the type that they have been given."""
    heir = fallback(held, served)
    return heir if heir and heir.link_type == held.link_type else fallback(serving or held, served)


def _was_default_changed(old: Record, new: Record, held: Link) -> bool:
    claimed = {link.id for link in old.links if _is_permanent_default(link)}
    for link in new.links:
        if _is_permanent_default(link) and link.id not in claimed:
            return True
        if link.id == held.id and link.active and FLAG in held.flags - link.flags:
            return True
    return False


def _is_permanent_default(link: Link) -> bool:
    return FLAG in link.flags and link.active and not validity.is_dated(link)


def _with_flag(links: Sequence[Link], chosen: Link | None) -> list[Link]:
    return [link._replace(flags=link.flags | {FLAG}) if link is chosen else link for link in links]


def _with_only_flag(links: Sequence[Link], chosen: Link) -> list[Link]:
    """A retired link keeps its claim for when it returns, and a dated one for its time."""

    def is_rival(link: Link) -> bool:
        return link.active and validity.is_dated(link) <= validity.is_dated(chosen)

    rest = [link._replace(flags=link.flags - {FLAG}) if is_rival(link) else link for link in links]
    return _with_flag(rest, next(link for link in rest if link.id == chosen.id))


def _is_served(link: Link) -> bool:
    return link.active and bool(link.target)


def among(links: Sequence[Link]) -> Link | None:
    """The link that claims `defaultLinkType`, or else the first."""
    claimant = next((link for link in reversed(links) if "defaultLinkType" in link.flags), None)
    return claimant or next(iter(links), None)
