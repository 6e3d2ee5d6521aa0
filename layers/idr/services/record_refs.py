"""Finding the record that a request names, by identifier or link id, within the caller's scope.

A record's ETag, and the checks of `If-Match` and `If-None-Match` against it, are here too.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from idr import limits
from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.editions import candidates, record_locations
from idr.domain.editions.candidates import Candidates
from idr.domain.identifiers import folding, parsing
from idr.domain.identifiers.identifier import Pair, parse_qualifier_path
from idr.domain.links import link_ids
from idr.domain.records import merging
from idr.domain.records.record import unknown_link, unknown_record
from idr.errors import DamagedObject, Fault, InvalidInput, PreconditionFailed, raise_if_any
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories import link_index, spelling_index
from idr.services import scopes

_QUICK_SEARCH_KEYS = 200  # within one page of a listing


class RecordRef(NamedTuple):
    """An identifier as a request gives it, not yet checked against its scheme."""

    namespace: str
    key_type: str
    key: str
    qualifier_path: str = "/"


class WriteLocations(NamedTuple):
    """Where a write may go, as far as that can be told without reading the store."""

    locations: list[tuple[Identifier, str]]  # each with its `Candidate.until`
    new: Identifier | None  # where a new record goes, if today's scheme admits one
    faults: Sequence[Fault]  # why it does not
    folded: Identifier | None = None  # if its record may be stored under an unfolded spelling

    @property
    def is_certain(self) -> bool:
        """Whether there is only one location, so that the store need not be read."""
        return len(self.locations) == 1 and self.locations[0][0] == self.new and not self.folded


def stored_record(registry: Registry, caller: Caller, ref: RecordRef) -> tuple[Scheme, Record]:
    """Return the record that `ref` names, even if it has been deleted, and its scheme."""
    caller.require_namespace(ref.namespace)
    scheme = registry.schemes.get(ref.namespace)
    qualifiers = parse_qualifier_path(ref.qualifier_path)
    editions = candidates.parse_all_editions(scheme, ref.key_type, ref.key, qualifiers)
    locations = [*_locations(scheme, editions), (editions.parsed.as_sent, "")]
    identifier = editions.parsed.identifier
    if not any(caller.covers_identifier(scheme, location) for location, _ in locations):
        scopes.require(registry, caller, scheme, identifier)
    folded = identifier if folding.has_changed(scheme, identifier.ai) else None
    if record := _first_stored(registry, locations, folded):
        scopes.require(registry, caller, scheme, record.identifier)
        return scheme, record
    raise_if_any(editions.faults)
    raise unknown_record(identifier)


def find_record(registry: Registry, scheme: Scheme, code: Identifier) -> Record | None:
    """Return the record of a code in any of its spellings, or None. No scope is checked."""
    with suppress(InvalidInput, DamagedObject):
        possible = write_locations(scheme, code.ai, code.key, code.qualifiers)
        return _first_stored(registry, possible.locations, possible.folded)
    return None


def write_locations(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair], *, lax: bool = False
) -> WriteLocations:
    """Parse an identifier, and list where its record may be stored and where a new one would go.

    With `lax`, a value outside a GS1 scheme need only contain a match of its pattern.
    """
    if not (scheme.former or lax) and (scheme.is_audited or not scheme.is_gs1):
        # A fast path for a scheme with one location for each record. It saves 3% of an import.
        identifier, pattern_faults, _ = parsing.parse_leniently(scheme, key_type, key, qualifiers)
        faults = list(pattern_faults.values()) or parsing.new_record_faults(scheme, identifier)
        if not record_locations.has_ark_escapes(scheme, identifier):
            return WriteLocations([(identifier, "")], None if faults else identifier, faults)
    return _in_all_editions(scheme, key_type, key, qualifiers, lax)


def _in_all_editions(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair], lax: bool
) -> WriteLocations:
    editions = candidates.parse_all_editions(scheme, key_type, key, qualifiers, lax=lax)
    identifier = editions.parsed.identifier
    faults = editions.faults or parsing.new_record_faults(scheme, identifier)
    folded = identifier if folding.has_changed(scheme, identifier.ai) else None
    new = None if faults else identifier
    return WriteLocations(_locations(scheme, editions), new, faults, folded)


def choose_location(registry: Registry, possible: WriteLocations) -> Identifier:
    """Return where to write: the record that is stored under any edition, else a valid new one."""
    locations, new, faults, folded = possible
    if not possible.is_certain and (record := _first_stored(registry, locations, folded)):
        return record.identifier
    if new is None:
        raise InvalidInput(faults)
    return new


def live_record(registry: Registry, caller: Caller, ref: RecordRef) -> tuple[Scheme, Record]:
    """Return what `stored_record` does, but raise `NotFound` for a deleted record."""
    scheme, record = stored_record(registry, caller, ref)
    if record.deleted:
        raise unknown_record(record.identifier)
    return scheme, record


def record_of_link(registry: Registry, caller: Caller, link_id: str) -> tuple[Scheme, Identifier]:
    """Return the scheme and the identifier of the record that has a link."""
    identifier = link_index.follow(registry.store, link_id)
    if identifier is None and link_ids.is_derived(link_id):
        identifier = _search_for_link(registry, caller, link_id)
    if identifier is None:
        raise unknown_link(link_id)
    caller.require_namespace(identifier.namespace)
    scheme = registry.schemes.find(identifier.namespace)
    if scheme is None:
        raise unknown_link(link_id)
    scopes.require(registry, caller, scheme, identifier)
    return scheme, identifier


def follow_link(registry: Registry, link_id: str) -> str:
    """Return the id that a link has now, after any moves to other identifiers."""
    for _ in range(limits.MOVES_FOLLOWED):
        identifier = link_index.follow(registry.store, link_id)
        moved_to = identifier and registry.records.read(identifier).moved_to
        if not moved_to:
            break
        link_id = merging.copy_id(registry.records.read(moved_to), link_id)
    return link_id


def etag(record: Record) -> str:
    """Return a record's ETag, which is its version in quotes."""
    return f'"{record.version}"'


def check_version(record: Record, if_match: str | None) -> None:
    """Raise `PreconditionFailed` if `If-Match` was sent and does not name the record's version."""
    if if_match and not (record.version and etag_matches(if_match, etag(record))):
        raise PreconditionFailed(
            f"Someone else changed this record first. It is now version {record.version}."
        )


def check_is_new(record: Record, if_none_match: str | None) -> None:
    """Raise `PreconditionFailed` if `If-None-Match` names the record, even a deleted one."""
    if if_none_match and record.version and etag_matches(if_none_match, etag(record)):
        state = "had a record, which was deleted" if record.deleted else "has a record already"
        raise PreconditionFailed(f"{record.identifier.name} {state}.")


def require_current(record: Record, if_match: str | None) -> None:
    """Raise if the record has been deleted, or is not the version that `If-Match` names."""
    if not record.exists:
        raise unknown_record(record.identifier)
    check_version(record, if_match)


def etag_matches(if_match: str, current: str) -> bool:
    """Return True if an `If-Match` header lists the current ETag, or `*`."""
    # A CDN that compresses an answer weakens its ETag, but the version is unchanged.
    given = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}
    return bool(given & {"*", current.strip('"')})


def _search_for_link(registry: Registry, caller: Caller, link_id: str) -> Identifier | None:
    """Search the records for a link that the link index lacks.

    The search is complete only where Pyx 1 is known to have written.
    """
    for scheme in (s for s in registry.schemes.all() if caller.covers_namespace(s.namespace)):
        is_audited = scheme.document.get("surveyed", "formatVersion" in scheme.document)
        most = _QUICK_SEARCH_KEYS if is_audited else None
        if identifier := link_index.search(registry.store, link_id, [scheme.namespace], most):
            return identifier
    return None


def _locations(scheme: Scheme, editions: Candidates) -> list[tuple[Identifier, str]]:
    by_candidate = record_locations.candidate_locations(scheme, editions)
    locations = [(location, candidate.until) for candidate, location in by_candidate]
    identifier = editions.parsed.identifier
    if scheme.is_gs1 and identifier.ai == "01" and not scheme.is_audited:
        # It may have taken on GS1's rules before schemes kept their editions.
        shorter = gs1.spellings(identifier.key)[1:]
        locations += [(identifier._replace(key=key), "") for key in shorter]
    return locations


def _first_stored(
    registry: Registry, locations: list[tuple[Identifier, str]], folded: Identifier | None
) -> Record | None:
    """Return the first live record in these locations, or else the first deleted one."""
    deleted = None
    if folded and (spelling := spelling_index.find(registry.store, folded)):
        locations = [*locations, (folded._replace(key=spelling), "")]
    for location, until in dict.fromkeys(locations):
        record = registry.records.read(location)
        if record.version and record_locations.was_created_by(record, until):
            if record.exists:
                return record
            deleted = deleted or record
    return deleted
