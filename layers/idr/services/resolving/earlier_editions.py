"""Reading records that may have been stored before their scheme was edited."""

from idr import limits
from idr.domain import Record, Scheme
from idr.domain.editions.candidates import Candidate, canonical_identifier
from idr.domain.editions.record_locations import has_ark_escapes, level_locations, was_created_by
from idr.domain.identifiers import folding
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.resolution.lookup import ParsedPath
from idr.errors import DamagedObject
from idr.registry import Registry
from idr.repositories import spelling_index
from idr.repositories.records import RecordOrDamage, only_live

# The identifier that a path turned out to name, and its records, most specific first.
Records = tuple[ParsedIdentifier, list[RecordOrDamage]]


def may_apply(path: ParsedPath) -> bool:
    """Return True if the scheme has been edited, or the key may not be stored as it was sent."""
    scheme, (identifier, _, as_sent) = path.scheme, path.parsed
    return bool(scheme.former) or as_sent != identifier or has_ark_escapes(scheme, identifier)


def read_records(registry: Registry, path: ParsedPath) -> Records:
    """Read a path's records wherever any edition of its scheme would have stored them."""
    parsed, records = _read_in_editions(registry, path)
    if not records and parsed.as_sent != parsed.identifier:
        return _read_unpadded(registry, path.scheme, parsed)
    return parsed, records


def _read_in_editions(registry: Registry, path: ParsedPath) -> Records:
    """Read the records under the editions that the scheme has kept.

    A key that was stored before its type was folded costs a second round trip in other spellings.
    """
    scheme, parsed = path.scheme, path.parsed
    candidates = path.candidates.by_precedence if path.candidates else [Candidate(parsed)]
    parsed, records = _most_specific(registry, scheme, candidates) or (parsed, [])
    if folding.has_changed(scheme, parsed.identifier.ai) and not _has_key(scheme, parsed, records):
        spelling = spelling_index.find(registry.store, parsed.identifier)
        if spelling not in ("", parsed.as_sent.key):
            as_stored = Candidate(parsed._replace(as_sent=parsed.as_sent._replace(key=spelling)))
            _, records = _most_specific(registry, scheme, [as_stored]) or (parsed, [])
    return parsed, records


def _read_unpadded(registry: Registry, scheme: Scheme, parsed: ParsedIdentifier) -> Records:
    """Read a GTIN at the length that was sent.

    It may be stored so if its scheme took on GS1's rules before schemes kept their editions.
    """
    if not scheme.is_gs1 or scheme.has_changed_standard:
        return parsed, []
    records = only_live(registry.records.read_all(parsed.as_sent.prefixes()))
    return parsed._replace(identifier=parsed.as_sent) if records else parsed, records


def _most_specific(
    registry: Registry, scheme: Scheme, candidates: list[Candidate]
) -> Records | None:
    """Read every candidate's levels at once, and keep the one with the most specific record."""
    plans = [(candidate, level_locations(scheme, candidate.parsed)) for candidate in candidates]
    wanted = list({place: None for _, levels in plans for level in levels for place in level})
    stored = dict(zip(wanted, registry.records.read_all(wanted), strict=True))
    found = []
    for (parsed, until), levels in plans:
        in_each = [_live_record([stored[place] for place in level], until) for level in levels]
        if records := only_live(in_each):
            found.append((parsed, records))
    return max(found, key=lambda pair: _depth(pair[1][0]), default=None)


def _live_record(records: list[RecordOrDamage], until: str) -> RecordOrDamage | None:
    """Return the record that answers for a level, of those in its possible locations."""
    for record in records:
        if isinstance(record, DamagedObject) or (record.exists and was_created_by(record, until)):
            return record
    return None


def _depth(record: RecordOrDamage) -> int:
    return len(record.identifier.qualifiers) if isinstance(record, Record) else limits.QUALIFIERS


def _has_key(scheme: Scheme, parsed: ParsedIdentifier, records: list[RecordOrDamage]) -> bool:
    """Return True if one of the records is the bare key's own."""
    key = canonical_identifier(scheme, parsed.identifier._replace(qualifiers=()))
    stored = (record.identifier for record in records if isinstance(record, Record))
    return any(canonical_identifier(scheme, identifier) == key for identifier in stored)
