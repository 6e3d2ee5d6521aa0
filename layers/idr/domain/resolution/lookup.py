"""What a scan knows: its `ParsedPath`, and then a `Lookup` of the records read for it.

A `Lookup` has a `Level` for each record that was found. For `/01/09521234000013/10/L7`, those may
be the lot's and then the product's.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idr.domain import brands
from idr.domain.editions.candidates import Candidates
from idr.domain.identifiers import folding, url_paths
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.domain.links import targets, validity
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.records.recall import Recall
from idr.domain.records.record import Record
from idr.domain.resolution import preferences, suffixes
from idr.errors import DamagedObject, Fault, Gone, IdrError

SUCCESSOR = "successor-version"  # the link type of what took a withdrawn record's place


class ParsedPath(NamedTuple):
    """What a scanned path names."""

    scheme: Scheme
    parsed: ParsedIdentifier
    stem: str  # what stands before the key type: the namespace, or nothing
    query: str = ""  # data attributes and parameters that a compressed segment held
    candidates: Candidates | None = None  # what each edition of the scheme makes of the path

    @property
    def faults(self) -> Sequence[Fault]:
        """What today's scheme has against the path. It is the answer if nothing is stored."""
        return self.candidates.faults if self.candidates else [*self.parsed.pattern_faults.values()]


class Level(NamedTuple):
    """One record, as one scan sees it."""

    record: Record
    links: list[Link]  # those that this request can use, with their templates filled
    suffix: str = ""  # the rest of the scanned key, if the record is an ancestor's
    own_links: Sequence[Link] = ()  # with a suffix: `links` as a scan of the ancestor has them


class RecallMatch(NamedTuple):
    """An open recall that concerns a scan, or may."""

    recall: Recall
    is_certain: bool  # if not, the code names no lot or no serial number, so nobody can tell


class Lookup(NamedTuple):
    """The records that were read for one scan."""

    scheme: Scheme
    identifier: Identifier
    levels_or_damage: Sequence[Level | DamagedObject]  # most specific first; some may be unreadable
    base: str  # the resolver's public URL
    stem: str  # what stands before the key type: the namespace, or nothing
    rule: str = ""  # names the prefix rule that answered, if no record did
    now: str = ""  # when it was looked up
    path: ParsedPath | None = None  # what was looked up, after any repair
    recalls: Sequence[RecallMatch] = ()  # newest first

    @property
    def query(self) -> str:
        """The query that a compressed path held."""
        return self.path.query if self.path else ""

    @property
    def has_own_record(self) -> bool:
        """Whether the whole identifier has a record, and not only a level above it."""
        first, depth = self.levels_or_damage[0], len(self.identifier.qualifiers)
        if self.rule or not isinstance(first, Level):
            return False
        return len(first.record.identifier.qualifiers) == depth and not first.suffix

    def anchor(self, identifier: Identifier | None = None) -> str:
        """Return the URL of a level or of the scanned identifier, with the scan's own stem."""
        if identifier and identifier.namespace != self.identifier.namespace:
            return self.base + identifier.path  # a level that was moved to another scheme
        identifier = identifier or self._asked_for
        root = brands.root(self.base, self.scheme, identifier)
        return root + url_paths.path(self.scheme, identifier, self.stem)

    @property
    def _asked_for(self) -> Identifier:
        """The scanned identifier. A suffix is not folded, since it goes into a target as it is."""
        first = self.levels_or_damage[0] if self.levels_or_damage else None
        has_suffix = isinstance(first, Level) and first.suffix
        return self.path.parsed.as_sent if has_suffix and self.path else self.identifier

    def walk_up(self) -> Iterator[Level]:
        """Yield each level, most specific first, and raise at one that is damaged or has moved.

        So a damaged record fails only the scans that have to read that far.
        """
        for level in self.levels_or_damage:
            if isinstance(level, DamagedObject):
                raise level
            if level.record.moved_to:
                raise Moved(self, level)
            yield level

    @property
    def levels(self) -> list[Level]:
        """The levels that could be read. Raises if the most specific is damaged or has moved."""
        next(self.walk_up(), None)
        return self.readable_levels

    @property
    def listed_levels(self) -> list[Level]:
        """`levels` as a linkset has them: each with only the links that its own anchor has.

        Links that took a suffix are the scanned identifier's, so they get a level of their own.
        """
        levels = self.levels
        own = [Level(k.record, list(k.own_links)) if k.suffix else k for k in levels]
        first = next((level for level in levels if level.links), None)
        if not (first and first.suffix):
            return own
        record = Record(self._asked_for, links=first.record.links, withdrawn=first.record.withdrawn)
        targets_of_own = {link.target for link in first.own_links}
        return [Level(record, [k for k in first.links if k.target not in targets_of_own]), *own]

    @property
    def readable_levels(self) -> list[Level]:
        """The levels that could be read, whether or not they have moved."""
        return [level for level in self.levels_or_damage if isinstance(level, Level)]


class Moved(IdrError):
    """A request has reached a level whose links are now another identifier's."""

    def __init__(self, lookup: Lookup, level: Level) -> None:
        assert level.record.moved_to
        self.lookup, self.level, self.destination = lookup, level, level.record.moved_to
        super().__init__(f"{level.record.identifier.name} has moved to {self.destination.name}.")


class Withdrawn(Gone):
    """A scan for the default link has reached a level that is withdrawn."""

    def __init__(self, lookup: Lookup, level: Level) -> None:
        self.lookup, self.level = lookup, level
        record, about = level.record, level.record.withdrawn or {}
        links = [link for other in lookup.levels for link in other.links]
        members = {
            "identifier": lookup.anchor(record.identifier),
            "description": record.description,
            "withdrawnAt": about.get("at"),
            "reason": about.get("reason", ""),
            "successor": successor_url(lookup, record) or None,
            "links": [
                {"href": targets.to_uri(k.target), "title": k.title, "linkType": k.link_type}
                for k in links
            ],
        }
        super().__init__(f"{record.identifier.name} has been withdrawn.", members)


def build_level(
    scheme: Scheme, identifier: Identifier, record: Record, role: str = "", now: str = ""
) -> Level:
    """Return the record with the links that a scan of `identifier` can use.

    Those are active, valid at `now` and visible to `role`. Their templates are filled, and the
    default among them is flagged.
    """
    links = [
        link
        for link in (record.links if record.active else ())
        if link.active
        and link.target
        and preferences.allows_role(link, role)
        and validity.is_valid(link, now)
    ]
    if record.key != identifier.key:
        identifier = identifier._replace(key=record.key)  # as its templates expect it
    links = fill_templates(scheme, identifier, links)
    return Level(record, default_link.with_effective_default(record.links, links))


def fill_templates(scheme: Scheme, identifier: Identifier, links: list[Link]) -> list[Link]:
    """Fill each link's placeholders. Leave out a link that needs a value which the scan lacks."""
    if not any("{" in link.target for link in links):
        return links
    values = targets.placeholder_values(scheme, identifier)
    in_path = targets.path_key_values(scheme, identifier)
    return [
        link._replace(target=url, depth=targets.depth(link.target, scheme, identifier))
        for link in links
        if (url := targets.fill(link.target, values, in_path=in_path))
    ]


def successor_url(lookup: Lookup, record: Record) -> str:
    """Return the URL of what took a withdrawn or moved record's place, or nothing.

    A successor on this resolver is stored as a path.
    """
    given = (record.withdrawn or {}).get("successor")
    if record.moved_to:
        given = brands.listed_url(lookup.base, lookup.scheme, record.moved_to)
    return targets.to_uri(lookup.base + given if given.startswith("/") else given) if given else ""


def with_suffix(part: ApplicationIdentifier, parsed: ParsedIdentifier, level: Level) -> Level:
    """Add the rest of the scanned key to the targets of an ancestor's record."""
    start = _start_of(part, parsed, level.record.identifier.key)
    if start == parsed.identifier.key:
        return level
    _, rest = folding.split(part, parsed.as_sent.key, start)
    suffix = re.sub(r"^[^/.]*", "", rest)  # hyphens that ended the ancestor are its own
    # A part of an object is found below its page, but not below its licence.
    default, stored = default_link.pick(level.links), level.record.links
    variants = default_link.variants(stored, level.links, default) if default else []
    usual = default_link.current(stored)  # whatever campaign is running
    types = {link.link_type for link in (default, usual) if link}
    pages = [link for link in level.links if link in variants or link.link_type in types]
    links = suffixes.append_to_targets(pages, suffix, part)
    links = default_link.with_effective_default(stored, links)
    others = [default_link.without_flag(k) for k in level.links if links and k not in pages]
    return Level(level.record, [*links, *others], suffix, level.links)


def _start_of(part: ApplicationIdentifier, parsed: ParsedIdentifier, stored_key: str) -> str:
    """Return the start of the scanned key that a record's key stands for."""
    if part.is_ark and "%" in parsed.identifier.key:
        # The record may spell its escapes otherwise, but has the same slashes and dots.
        marks = len(re.findall("[/.]", stored_key))
        return "".join(re.split("([/.])", parsed.identifier.key)[: 2 * marks + 1])
    return folding.canonical(part, stored_key)
