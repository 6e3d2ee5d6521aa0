"""From the records of an identifier's levels to the link that a request gets."""

from typing import NamedTuple

from idr.domain.links import link_types, targets
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.resolution import prefix_rules, selection
from idr.domain.resolution.lookup import Level, Lookup, Withdrawn
from idr.domain.resolution.selection import Preferences
from idr.errors import NotFound, quoted


class Choice(NamedTuple):
    level: Level
    links: list[Link]  # one, or several that tie
    reasons: list[str]


def choose(lookup: Lookup, link_type: str, wanted: Preferences) -> Choice:
    term = link_types.term(link_type, lookup.scheme, lookup.base) if link_type else ""
    if term in ("", "defaultlink", "defaultlinkmulti") or is_handed_over(lookup):
        return _default(lookup, Preferences() if term == "defaultlink" else wanted)
    for found in lookup.walk_up():
        if links := link_types.of_type(found.links, link_type, lookup.scheme, lookup.base):
            shortlist = selection.choose(links, wanted)
            reason = f"{_source(lookup, found)} is the nearest level with a {link_type} link"
            return Choice(found, shortlist.links, [reason, *shortlist.reasons])
    if lookup.scheme.fallback_to_default:
        choice = _default(lookup, wanted)
        return choice._replace(reasons=[f"no level has a {link_type} link", *choice.reasons])
    offered = ", ".join(sorted({k.link_type for found in lookup.levels for k in found.links}))
    raise NotFound(
        f"{lookup.identifier.path} has no link of type {quoted(link_type)}."
        + (f" It has: {offered}." if offered else "")
    )


def is_handed_over(lookup: Lookup) -> bool:
    return bool(lookup.rule) and lookup.levels[0].links[0].link_type == prefix_rules.HANDLED_BY


def location(link: Link, query: str) -> str:
    return targets.with_query(targets.to_uri(link.target), query if link.fwqs else "")


def _default(lookup: Lookup, wanted: Preferences) -> Choice:
    for found in lookup.walk_up():
        if found.record.withdrawn:
            raise Withdrawn(lookup, found)
        if default := default_link.among(found.links):
            variants = [link for link in found.links if link.link_type == default.link_type]
            shortlist = selection.choose(variants, wanted, default)
            reason = f"the default link type of {_source(lookup, found)} is {default.link_type}"
            return Choice(found, shortlist.links, [reason, *shortlist.reasons])
    raise NotFound(f"{lookup.identifier.path} has no link for this request.")


def _source(lookup: Lookup, found: Level) -> str:
    return lookup.rule or found.record.identifier.path
