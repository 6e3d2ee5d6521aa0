"""Choosing the link that a scan gets, from the records of its identifier's levels."""

from typing import NamedTuple

from idr.domain.links import link_types, targets
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.resolution import preferences, prefix_rules
from idr.domain.resolution.lookup import SUCCESSOR, Level, Lookup, Withdrawn, successor_url
from idr.domain.resolution.preferences import Preferences
from idr.errors import NotFound, quoted


class Choice(NamedTuple):
    """The link that a scan gets, the level that it came from, and the reasons for choosing it."""

    level: Level
    links: list[Link]  # one, or several that tie
    reasons: list[str]


def choose(lookup: Lookup, link_type: str, wanted: Preferences) -> Choice:
    """Choose a link from the most specific level that has one of the requested type.

    With no `link_type`, choose a recall's notice or else the default. Raises `NotFound` if nothing
    suits, and `Moved` or `Withdrawn` if the scan reaches such a level.
    """
    name = link_types.normalised(link_type, lookup.scheme, lookup.base) if link_type else ""
    if (
        name == "recallstatus"
        and lookup.recalls
        and (notice := _recall(lookup, wanted, is_plain=False))
    ):
        return notice
    if name in ("", "defaultlink", "defaultlinkmulti") or is_delegated(lookup):
        return _default(lookup, Preferences() if name == "defaultlink" else wanted)
    for level in lookup.walk_up():
        if links := link_types.of_type(level.links, link_type, lookup.scheme, lookup.base):
            shortlist = preferences.narrow(links, wanted)
            reason = f"{_source(lookup, level)} is the nearest level with a {link_type} link"
            return Choice(level, shortlist.links, [reason, *shortlist.reasons])
        if name == SUCCESSOR and (url := successor_url(lookup, level.record)):
            link = Link(SUCCESSOR, url, "Successor", fwqs=False)
            return Choice(
                level, [link], [f"{_source(lookup, level)} was withdrawn with a successor"]
            )
    if lookup.scheme.fallback_to_default:
        choice = _default(lookup, wanted)
        return choice._replace(reasons=[f"no level has a {link_type} link", *choice.reasons])
    offered = ", ".join(sorted({k.link_type for level in lookup.levels for k in level.links}))
    raise NotFound(
        f"{lookup.identifier.name} has no link of type {quoted(link_type)}."
        + (f" It has: {offered}." if offered else "")
    )


def is_delegated(lookup: Lookup) -> bool:
    """Return True if a prefix rule sends the scan to another resolver, whatever it asks for."""
    return bool(lookup.rule) and lookup.levels[0].links[0].link_type == prefix_rules.HANDLED_BY


def location(link: Link, query: str) -> str:
    """Return the `Location` of a redirect to the link, with the scan's query if it takes that."""
    return targets.with_query(targets.to_uri(link.target), query if link.fwqs else "")


def _default(lookup: Lookup, wanted: Preferences) -> Choice:
    """Choose among the links of the default's type, at the first level that has any link."""
    if lookup.recalls and (notice := _recall(lookup, wanted, is_plain=True)):
        return notice
    for level in lookup.walk_up():
        if level.record.withdrawn:
            raise Withdrawn(lookup, level)
        if default := default_link.pick(level.links):
            variants = default_link.variants(level.record.links, level.links, default)
            shortlist = preferences.narrow(variants, wanted, default)
            reason = f"the default link type of {_source(lookup, level)} is {default.link_type}"
            return Choice(level, shortlist.links, [reason, *shortlist.reasons])
    raise NotFound(f"{lookup.identifier.name} has no link for this request.")


def _recall(lookup: Lookup, wanted: Preferences, *, is_plain: bool) -> Choice | None:
    """Choose the notice of a recall, if the scan gets one. The notices of several may tie."""
    from idr.domain.resolution import recall_notices  # few products have a recall

    recalls = recall_notices.deciding(lookup, is_plain=is_plain)
    notices = {k.target: k for k in (recall_notices.link_for(r, wanted) for r in reversed(recalls))}
    level = recall_notices.as_level(lookup, notices.values())
    reasons = [f"the recall {recall.id} is open" for recall in recalls]
    return Choice(level, level.links, reasons) if recalls else None


def _source(lookup: Lookup, level: Level) -> str:
    return lookup.rule or level.record.identifier.name
