"""Finding all that is known of the identifier in a public path."""

import re
from collections.abc import Sequence

from idr import clock, limits
from idr.domain.editions import candidates, record_locations
from idr.domain.editions.candidates import Candidate, Candidates
from idr.domain.identifiers import folding
from idr.domain.identifiers.levels import levels_of
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.domain.records import default_link
from idr.domain.records.record import Record, unknown_record
from idr.domain.resolution import lookup, prefix_rules, suffixes
from idr.domain.resolution.lookup import Level, Lookup, ParsedPath
from idr.errors import DamagedObject, quoted, refuse
from idr.registry import Registry
from idr.repositories import ark_authorities, spelling_index
from idr.repositories.records import RecordOrDamage


def read_levels(registry: Registry, located: ParsedPath, role: str = "") -> Lookup:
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
    if parsed.pattern_faults and not any(_vouches_for(record, parsed) for record in records):
        refuse(sought.faults or parsed.pattern_faults.values())
    rule = ""
    if not records:
        rule, stand_in = _by_rule(registry, scheme, sought)
        records = [stand_in]
    now = clock.timestamp()
    found = [
        lookup.build_level(scheme, identifier, r, role, now) if isinstance(r, Record) else r
        for r in records
    ]
    if (part := scheme.part(identifier.ai)) and part.passes_suffix and not rule:
        found = [_with_suffix(part, parsed, k) if isinstance(k, Level) else k for k in found]
    return Lookup(scheme, identifier, found, registry.base, located.stem, rule, now)


def _with_suffix(part: ApplicationIdentifier, parsed: ParsedIdentifier, level: Level) -> Level:
    stem = folding.canonical(part, level.record.identifier.key)
    if stem == parsed.identifier.key:
        return level
    _, rest = folding.split(part, parsed.as_sent.key, stem)
    suffix = re.sub(r"^[^/.]*", "", rest)  # hyphens that ended the ancestor are its own
    links = default_link.with_effective_default(
        level.record.links, suffixes.append_to_targets(level.links, suffix)
    )
    return Level(level.record, links, suffix)


def _as_first_spelt(
    registry: Registry, scheme: Scheme, parsed: ParsedIdentifier, records: list[RecordOrDamage]
) -> list[RecordOrDamage]:
    """A key from before its type was folded costs a second round trip in any other spelling."""
    if any(_is_the_key(scheme, parsed, record) for record in records):
        return records
    spelling = spelling_index.find(registry.store, parsed.identifier)
    if spelling in ("", parsed.as_sent.key):
        return records
    respelt = parsed._replace(as_sent=parsed.as_sent._replace(key=spelling))
    return _nearest(registry, scheme, Candidates([Candidate(respelt)], respelt, ()))[1]


def _is_the_key(scheme: Scheme, parsed: ParsedIdentifier, record: RecordOrDamage) -> bool:
    key = candidates.canonical_identifier(scheme, parsed.identifier._replace(qualifiers=()))
    return (
        isinstance(record, Record)
        and candidates.canonical_identifier(scheme, record.identifier) == key
    )


def _sought(located: ParsedPath) -> Candidates:
    parsed = located.parsed
    if located.candidates and located.candidates.parsed is parsed:
        return located.candidates
    return Candidates([Candidate(parsed)], parsed, list(parsed.pattern_faults.values()))


def _nearest(
    registry: Registry, scheme: Scheme, sought: Candidates
) -> tuple[ParsedIdentifier, list[RecordOrDamage]]:
    """The meaning that has the most specific record, with its levels. All are read at once."""
    if not scheme.former:
        levels = levels_of(scheme, sought.parsed)
        return sought.parsed, _live(registry.records.read_all(levels))
    plans = [
        (meaning, record_locations.level_locations(scheme, meaning.parsed))
        for meaning in sought.by_precedence
    ]
    wanted = list({home: None for _, levels in plans for level in levels for home in level})
    stored = dict(zip(wanted, registry.records.read_all(wanted), strict=True))
    found = [
        (meaning.parsed, records)
        for meaning, levels in plans
        if (records := _live([_tenant(meaning, [stored[h] for h in level]) for level in levels]))
    ]
    return max(found, key=lambda pair: _depth(pair[1][0]), default=(sought.parsed, []))


def _tenant(meaning: Candidate, records: list[RecordOrDamage]) -> RecordOrDamage | None:
    """Of what a level's homes hold, the record that answers for it."""
    for record in records:
        if isinstance(record, DamagedObject) or (
            record.exists and record_locations.was_created_by(record, meaning.until)
        ):
            return record
    return None


def _live(records: Sequence[RecordOrDamage | None]) -> list[RecordOrDamage]:
    """An inactive record is passed over, but not the news that it was withdrawn or has moved."""
    return [
        r
        for r in records
        if isinstance(r, DamagedObject)
        or (r and r.exists and (r.active or r.withdrawn or r.moved_to))
    ]


def _depth(record: RecordOrDamage) -> int:
    return len(record.identifier.qualifiers) if isinstance(record, Record) else limits.QUALIFIERS


def _vouches_for(record: RecordOrDamage, parsed: ParsedIdentifier) -> bool:
    """Whether the record was stored with every doubtful value."""
    if isinstance(record, DamagedObject):
        return True
    # Its codes may be another edition's. A doubt leaves only the path's own prefixes as levels.
    held = parsed.identifier.pairs[: len(record.identifier.pairs)]
    return parsed.pattern_faults.keys() <= dict(held).keys()


def _by_rule(registry: Registry, scheme: Scheme, sought: Candidates) -> tuple[str, Record]:
    parsed = sought.parsed
    keys = [parsed.identifier if scheme.is_gs1 else parsed.as_sent]
    if scheme.has_changed_standard:
        keys += record_locations.storage_locations(scheme, parsed.identifier, parsed.as_sent.key)
    match = next(filter(None, (prefix_rules.record_for(scheme, one) for one in keys)), None)
    # The global resolver would send an ARK of ours straight back.
    if match is None or (
        not match[0].prefix
        and ark_authorities.has_records(registry.store, scheme, parsed.identifier)
    ):
        refuse(sought.faults)
        raise unknown_record(parsed.identifier)
    rule, record = match
    return f"the rule for the prefix {quoted(rule.company_prefix or rule.prefix)}", record
