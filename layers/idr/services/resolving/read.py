"""The second step of a scan: read the record of each of the identifier's levels."""

from functools import partial
from urllib.parse import parse_qsl

from idr import clock
from idr.domain import Record
from idr.domain.editions.record_locations import locations_for_rules
from idr.domain.identifiers import ark_keys, minted_arks
from idr.domain.identifiers.levels import levels_of
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.records.record import unknown_record
from idr.domain.resolution import prefix_rules
from idr.domain.resolution.lookup import (
    Level,
    Lookup,
    ParsedPath,
    RecallMatch,
    build_level,
    with_suffix,
)
from idr.errors import DamagedObject, InvalidInput, NotFound, quoted, raise_if_any
from idr.registry import Registry
from idr.repositories import ark_authorities
from idr.repositories.records import RecordOrDamage, only_live
from idr.services.resolving import earlier_editions


def read_levels(registry: Registry, path: ParsedPath, role: str = "", now: str = "") -> Lookup:
    """Read the records that may answer a path, in one round trip. With none, try a prefix rule.

    `role` is the scan's `accessRole`, which hides the links that are for others. `now` is for
    trying a scan at another time.
    """
    lookup = _read_own_levels(registry, path, role, now)
    above = lookup.levels_or_damage[1:]
    if above and any(isinstance(level, Level) and level.record.moved_to for level in above):
        from idr.services.resolving import moved_levels

        read = partial(_read_own_levels, registry, role=role, now=lookup.now)
        return moved_levels.with_destinations(lookup, registry.schemes.find, read)
    return lookup


def _read_own_levels(registry: Registry, path: ParsedPath, role: str, now: str) -> Lookup:
    scheme, rule = path.scheme, ""
    if path.parsed.pattern_faults and _names_an_authority(path):
        path = path._replace(parsed=path.parsed._replace(pattern_faults={}), candidates=None)
    parsed, records = _read_records(registry, path)
    records, recalls = _take_recalls(path, parsed, records)
    # A value that its pattern refuses is served only if it is stored, as it may then be in print.
    if parsed.pattern_faults and not any(_stored_with(record, parsed) for record in records):
        is_recalled = any(match.is_certain for match in recalls)
        raise_if_any(() if is_recalled else path.faults or parsed.pattern_faults.values())
    if not records:
        try:
            rule, record = _from_prefix_rule(registry, path)
        except (InvalidInput, NotFound):
            if not recalls:
                raise
            record = Record(parsed.identifier)
        records = [record]
    if path.query and not role:
        role = dict(parse_qsl(path.query)).get("accessRole", "")
    identifier, now = parsed.identifier, now or clock.timestamp()
    levels = [
        build_level(scheme, identifier, r, role, now) if isinstance(r, Record) else r
        for r in records
    ]
    if (part := scheme.part(identifier.ai)) and part.passes_suffix and not rule:
        levels = [with_suffix(part, parsed, k) if isinstance(k, Level) else k for k in levels]
    return Lookup(scheme, identifier, levels, registry.base, path.stem, rule, now, path, recalls)


def _names_an_authority(path: ParsedPath) -> bool:
    """Return True for `/ark:12345`, which no record can have but another resolver may know."""
    part = path.scheme.part(path.parsed.identifier.ai)
    return bool(part and part.is_ark) and ark_keys.is_only_a_naan(path.parsed.identifier.key)


def _read_records(registry: Registry, path: ParsedPath) -> earlier_editions.Records:
    if earlier_editions.may_apply(path):
        return earlier_editions.read_records(registry, path)
    return path.parsed, only_live(registry.records.read_all(levels_of(path.scheme, path.parsed)))


def _take_recalls(
    path: ParsedPath, parsed: ParsedIdentifier, records: list[RecordOrDamage]
) -> tuple[list[RecordOrDamage], list[RecallMatch]]:
    """Return the records less any that count only for their recalls, and the recalls that match."""
    recalls = [recall for r in records if isinstance(r, Record) for recall in r.recalls]
    if not recalls:
        return records, []
    from idr.domain.resolution import recall_notices

    others = [
        r for r in records if isinstance(r, DamagedObject) or only_live([r._replace(recalls=())])
    ]
    return others, list(recall_notices.matching(path.scheme, parsed.identifier, recalls))


def _stored_with(record: RecordOrDamage, parsed: ParsedIdentifier) -> bool:
    """Return True if the record's identifier has every value that today's patterns refuse."""
    if isinstance(record, DamagedObject):
        return True
    # With such a value the levels are the path's own prefixes, so length alone says what each has.
    own = parsed.identifier.pairs[: len(record.identifier.pairs)]
    return parsed.pattern_faults.keys() <= dict(own).keys()


def _from_prefix_rule(registry: Registry, path: ParsedPath) -> tuple[str, Record]:
    """Return the name of the rule that matches the key, and a record that holds its links."""
    scheme, identifier = path.scheme, path.parsed.identifier
    for spelling in locations_for_rules(scheme, path.parsed):
        if match := prefix_rules.record_for(scheme, spelling):
            rule, record = match
            # The global ARK resolver would send an ARK of our own straight back.
            if not rule.prefix and ark_authorities.has_records(registry.store, scheme, identifier):
                break
            return f"the rule for the prefix {quoted(rule.company_prefix or rule.prefix)}", record
    raise_if_any(path.faults)
    shoulders = ark_authorities.shoulders(registry.store, scheme, identifier)
    if shoulders and minted_arks.is_mistyped(identifier.key, shoulders):
        message = f"{quoted(identifier.name)} is mistyped: its check character does not agree"
        raise InvalidInput.at("identificationKey", message, "key")
    raise unknown_record(identifier)
