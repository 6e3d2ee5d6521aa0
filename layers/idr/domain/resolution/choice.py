"""From the records of an identifier's levels to the link that a request gets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idr.domain.identifiers import url_paths
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.parsing import Parsed
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_types, targets, validity
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.records.record import Record
from idr.domain.resolution import prefix_rules, selection, suffixes
from idr.domain.resolution.selection import Preferences
from idr.errors import DamagedObject, Gone, IdrError, NotFound, shown
from idr.gs1 import syntax as gs1


class Level(NamedTuple):
    record: Record
    links: list[Link]  # those that this request can use, with their templates filled
    suffix: str = ""  # of the request's key, if the record is an ancestor's


class Lookup(NamedTuple):
    """All that is known of one identifier."""

    scheme: Scheme
    identifier: Identifier
    found: Sequence[Level | DamagedObject]  # most specific first
    base: str  # the resolver's public URL
    stem: str  # what stands before the key type: the namespace, or nothing
    rule: str = ""  # the prefix of the rule that answered, described
    now: str = ""  # when it was looked up

    def anchor(self, identifier: Identifier | None = None) -> str:
        return self.base + url_paths.path(self.scheme, identifier or self.identifier, self.stem)

    def walk_up(self) -> Iterator[Level]:
        """Each level in turn. Damage matters only to a request that has to read that far."""
        for level in self.found:
            if isinstance(level, DamagedObject):
                raise level
            if level.record.moved_to:
                raise Moved(self, level)
            yield level

    @property
    def levels(self) -> list[Level]:
        next(self.walk_up(), None)
        return [level for level in self.found if isinstance(level, Level)]


class Moved(IdrError):
    """A request has reached a level whose links are now another identifier's."""

    def __init__(self, lookup: Lookup, level: Level) -> None:
        assert level.record.moved_to
        self.lookup, self.level, self.destination = lookup, level, level.record.moved_to
        super().__init__(f"{level.record.identifier.path} has moved to {self.destination.path}.")


class Withdrawn(Gone):
    """A plain scan has reached a level that is withdrawn."""

    def __init__(self, lookup: Lookup, level: Level) -> None:
        self.lookup, self.level = lookup, level
        record, about = level.record, level.record.withdrawn or {}
        links = [link for found in lookup.levels for link in found.links]
        members = {
            "identifier": lookup.anchor(record.identifier),
            "description": record.description,
            "withdrawnAt": about.get("at"),
            "reason": about.get("reason", ""),
            "successor": successor(lookup, record) or None,
            "links": [
                {"href": targets.to_uri(k.target), "title": k.title, "linkType": k.link_type}
                for k in links
            ],
        }
        super().__init__(f"{record.identifier.path} has been withdrawn.", members)


class Choice(NamedTuple):
    level: Level
    links: list[Link]  # one, or several that tie
    reasons: list[str]


def levels_of(scheme: Scheme, parsed: Parsed) -> list[Identifier]:
    if scheme.is_gs1 and not parsed.doubts:
        return gs1.levels(parsed.identifier)
    part = scheme.part(parsed.identifier.ai)
    if part and part.is_path and not parsed.identifier.qualifiers:
        return suffixes.levels(part, parsed.identifier)
    return parsed.identifier.prefixes()


def level(
    scheme: Scheme, identifier: Identifier, record: Record, role: str = "", now: str = ""
) -> Level:
    """The record, as a request for `identifier` sees it."""
    links = [
        link
        for link in (record.links if record.active else ())
        if link.active
        and link.target
        and selection.admits(link, role)
        and validity.is_valid(link, now)
    ]
    if record.key != identifier.key:
        identifier = identifier._replace(key=record.key)  # as its templates expect it
    return Level(record, default_link.marked(record.links, filled(scheme, identifier, links)))


def filled(scheme: Scheme, identifier: Identifier, links: list[Link]) -> list[Link]:
    """Fill templates, passing over a link that needs a value which the request lacks."""
    if not any("{" in link.target for link in links):
        return links
    values = targets.placeholder_values(scheme, identifier)
    return [
        link._replace(target=url, depth=targets.depth(link.target, scheme, identifier))
        for link in links
        if (url := targets.fill(link.target, values))
    ]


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
        f"{lookup.identifier.path} has no link of type {shown(link_type)}."
        + (f" It has: {offered}." if offered else "")
    )


def is_handed_over(lookup: Lookup) -> bool:
    return bool(lookup.rule) and lookup.levels[0].links[0].link_type == prefix_rules.HANDLED_BY


def successor(lookup: Lookup, record: Record) -> str:
    """The URL of what took a withdrawn or moved record's place. Ours are stored as paths."""
    given = record.moved_to.path if record.moved_to else (record.withdrawn or {}).get("successor")
    return targets.to_uri(lookup.base + given if given.startswith("/") else given) if given else ""


def location(link: Link, query: str) -> str:
    return targets.with_query(targets.to_uri(link.target), query if link.fwqs else "")


def _default(lookup: Lookup, wanted: Preferences) -> Choice:
    for found in lookup.walk_up():
        if found.record.withdrawn:
            raise Withdrawn(lookup, found)
        if default := selection.default_link(found.links):
            variants = [link for link in found.links if link.link_type == default.link_type]
            shortlist = selection.choose(variants, wanted, default)
            reason = f"the default link type of {_source(lookup, found)} is {default.link_type}"
            return Choice(found, shortlist.links, [reason, *shortlist.reasons])
    raise NotFound(f"{lookup.identifier.path} has no link for this request.")


def _source(lookup: Lookup, found: Level) -> str:
    return lookup.rule or found.record.identifier.path
