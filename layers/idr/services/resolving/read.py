"""Finding all that is known of the identifier in a public path."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from idr import clock, limits
from idr.domain.editions import record_locations
from idr.domain.editions.record_locations import Meaning, Sought
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import url_segment
from idr.domain.identifiers.parsing import Parsed
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.domain.records import default_link
from idr.domain.records.record import Record, unknown_record
from idr.domain.resolution import choice, prefix_rules, suffixes
from idr.domain.resolution.choice import Level, Lookup
from idr.errors import DamagedObject, Fault, UnknownNamespace, refuse, shown
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories import ark_authorities, spelling_index
from idr.repositories.schemes import SchemeSource

Found = Record | DamagedObject


class Located(NamedTuple):
    scheme: Scheme
    parsed: Parsed
    stem: str  # what stands before the key type in the path
    query: str = ""  # data attributes and parameters that a compressed segment held
    sought: Sought | None = None  # what every edition of the scheme makes of the path


def locate(registry: Registry, schemes: SchemeSource, segments: list[str]) -> Located:
    """Read a path, with or without its namespace."""
    default = registry.settings.default_namespace
    if segments and ":" in segments[0] and (located := _compact(schemes, segments)):
        return located
    if len(segments) < 2:
        return _alone(schemes, default, "".join(segments))
    first, *rest = segments
    # A path without a namespace is all pairs, so the count says which reading to try first.
    if len(segments) % 2 and (scheme := schemes(first)):
        return in_scheme(scheme, rest)
    scheme = schemes(default)
    if scheme and (scheme.had_key_type(first) or first.isdigit()):
        return in_scheme(scheme, segments)._replace(stem="")
    if len(segments) % 2 == 0 and (scheme := schemes(first)):
        return in_scheme(scheme, rest)
    raise UnknownNamespace(default if first.isdigit() else first)


def in_scheme(scheme: Scheme, segments: list[str], *, lax: bool = False) -> Located:
    if scheme.is_gs1 and len(segments) in (1, 3) and segments[-1] not in scheme.names:
        from idr.gs1 import expansion

        segments, query = expansion.expand(segments)
        return in_scheme(scheme, segments, lax=lax)._replace(query=query)
    sought = record_locations.seek_path(scheme, segments, lax=lax)
    if scheme.is_gs1 and (problem := gs1.request_problem(sought.parsed.identifier)):
        fault = Fault("qualifierPath", problem, "qualifier")
        refuse([] if scheme.has_changed_standard else [fault])
        sought = sought._replace(faults=[*sought.faults, fault])
    return Located(scheme, sought.parsed, "/" + url_segment(scheme.namespace), sought=sought)


def look_up(registry: Registry, located: Located, role: str = "") -> Lookup:
    scheme, sought = located.scheme, _sought(located)
    parsed, records = _nearest(registry, scheme, sought)
    identifier = parsed.identifier
    if folding.has_changed(scheme, identifier.ai):
        records = _as_first_spelt(registry, scheme, parsed, records)
    if (
        not records
        and scheme.is_gs1
        and parsed.as_sent != identifier
        and not scheme.has_changed_standard
    ):
        # Stored unpadded, before the scheme took on GS1's rules and kept its editions.
        records = _live(registry.records.read_all(parsed.as_sent.prefixes()))
        identifier = parsed.as_sent if records else identifier
    if parsed.doubts and not any(_vouches_for(record, parsed) for record in records):
        refuse(sought.faults or parsed.doubts.values())
    rule = ""
    if not records:
        rule, stand_in = _by_rule(registry, scheme, sought)
        records = [stand_in]
    now = clock.timestamp()
    found = [
        choice.level(scheme, identifier, r, role, now) if isinstance(r, Record) else r
        for r in records
    ]
    if (part := scheme.part(identifier.ai)) and part.passes_suffix and not rule:
        found = [_with_suffix(part, parsed, k) if isinstance(k, Level) else k for k in found]
    return Lookup(scheme, identifier, found, registry.base, located.stem, rule, now)


def _with_suffix(part: ApplicationIdentifier, parsed: Parsed, level: Level) -> Level:
    stem = folding.canonical(part, level.record.identifier.key)
    if stem == parsed.identifier.key:
        return level
    _, rest = folding.split(part, parsed.as_sent.key, stem)
    suffix = re.sub(r"^[^/.]*", "", rest)  # hyphens that ended the ancestor are its own
    links = default_link.marked(level.record.links, suffixes.passed(level.links, suffix))
    return Level(level.record, links, suffix)


def _as_first_spelt(
    registry: Registry, scheme: Scheme, parsed: Parsed, records: list[Found]
) -> list[Found]:
    """A key from before its type was folded costs a second round trip in any other spelling."""
    if any(_is_the_key(scheme, parsed, record) for record in records):
        return records
    spelling = spelling_index.find(registry.store, parsed.identifier)
    if spelling in ("", parsed.as_sent.key):
        return records
    respelt = parsed._replace(as_sent=parsed.as_sent._replace(key=spelling))
    return _nearest(registry, scheme, Sought([Meaning(respelt)], respelt, ()))[1]


def _is_the_key(scheme: Scheme, parsed: Parsed, record: Found) -> bool:
    key = record_locations.identity(scheme, parsed.identifier._replace(qualifiers=()))
    return (
        isinstance(record, Record) and record_locations.identity(scheme, record.identifier) == key
    )


def _sought(located: Located) -> Sought:
    parsed = located.parsed
    if located.sought and located.sought.parsed is parsed:
        return located.sought
    return Sought([Meaning(parsed)], parsed, list(parsed.doubts.values()))


def _nearest(registry: Registry, scheme: Scheme, sought: Sought) -> tuple[Parsed, list[Found]]:
    """The meaning that has the most specific record, with its levels. All are read at once."""
    if not scheme.former:
        levels = choice.levels_of(scheme, sought.parsed)
        return sought.parsed, _live(registry.records.read_all(levels))
    plans = [
        (meaning, record_locations.levels(scheme, meaning.parsed)) for meaning in sought.meanings
    ]
    wanted = list({home: None for _, levels in plans for level in levels for home in level})
    stored = dict(zip(wanted, registry.records.read_all(wanted), strict=True))
    found = [
        (meaning.parsed, records)
        for meaning, levels in plans
        if (records := _live([_tenant(meaning, [stored[h] for h in level]) for level in levels]))
    ]
    return max(found, key=lambda pair: _depth(pair[1][0]), default=(sought.parsed, []))


def _tenant(meaning: Meaning, records: list[Found]) -> Found | None:
    """Of what a level's homes hold, the record that answers for it."""
    for record in records:
        if isinstance(record, DamagedObject) or (
            record.exists and record_locations.predates(record, meaning.until)
        ):
            return record
    return None


def _live(records: Sequence[Found | None]) -> list[Found]:
    """An inactive record is passed over, but not the news that it was withdrawn or has moved."""
    return [
        r
        for r in records
        if isinstance(r, DamagedObject)
        or (r and r.exists and (r.active or r.withdrawn or r.moved_to))
    ]


def _depth(record: Found) -> int:
    return len(record.identifier.qualifiers) if isinstance(record, Record) else limits.QUALIFIERS


def _vouches_for(record: Found, parsed: Parsed) -> bool:
    """Whether the record was stored with every doubtful value."""
    if isinstance(record, DamagedObject):
        return True
    # Its codes may be another edition's. A doubt leaves only the path's own prefixes as levels.
    held = parsed.identifier.pairs[: len(record.identifier.pairs)]
    return parsed.doubts.keys() <= dict(held).keys()


def _by_rule(registry: Registry, scheme: Scheme, sought: Sought) -> tuple[str, Record]:
    parsed = sought.parsed
    keys = [parsed.identifier if scheme.is_gs1 else parsed.as_sent]
    if scheme.has_changed_standard:
        keys += record_locations.homes(scheme, parsed.identifier, parsed.as_sent.key)
    match = next(filter(None, (prefix_rules.record_for(scheme, one) for one in keys)), None)
    # The global resolver would send an ARK of ours straight back.
    if match is None or (
        not match[0].prefix and ark_authorities.is_held(registry.store, scheme, parsed.identifier)
    ):
        refuse(sought.faults)
        raise unknown_record(parsed.identifier)
    rule, record = match
    return f"the rule for the prefix {shown(rule.company_prefix or rule.prefix)}", record


def _compact(schemes: SchemeSource, segments: list[str]) -> Located | None:
    """`/{namespace}:{key}`, in a scheme that has one key type, or had when the code was printed."""
    name, _, key = segments[0].partition(":")
    scheme = schemes(name) or (schemes(name.lower()) if name != name.lower() else None)
    for edition in (scheme, *reversed(scheme.former)) if scheme else ():
        if scheme and len(edition.key_types) == 1:
            return in_scheme(scheme, [edition.key_types[0].ai, key, *segments[1:]])
    return None


def _alone(schemes: SchemeSource, namespace: str, segment: str) -> Located:
    """One segment can only be a compressed identifier."""
    from idr.gs1 import expansion

    segments, query = expansion.expand([segment])
    scheme = schemes(namespace)
    if scheme is None:
        raise UnknownNamespace(namespace)
    return in_scheme(scheme, segments)._replace(stem="", query=query)
