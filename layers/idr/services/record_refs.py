"""Finding the record that a keyed request names, within the caller's scope."""

from collections.abc import Sequence
from typing import NamedTuple

from idr.domain.access import Caller
from idr.domain.editions import candidates, record_locations
from idr.domain.editions.candidates import Candidates
from idr.domain.identifiers import folding, parsing
from idr.domain.identifiers.identifier import Identifier, Pair, parse_qualifier_path
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_ids
from idr.domain.records import lifecycle
from idr.domain.records.record import Record, unknown_link, unknown_record
from idr.errors import Fault, InvalidInput, PreconditionFailed, refuse
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories import link_index, spelling_index

_MAX_MOVES = 20
_QUICK_SEARCH_KEYS = 200  # keys, within one page of a listing


class RecordRef(NamedTuple):
    namespace: str
    key_type: str
    key: str
    qualifier_path: str = "/"


class WriteLocations(NamedTuple):
    """Where a write may go, as far as that can be told without reading the store."""

    locations: list[tuple[Identifier, str]]  # each with the `until` of its meaning
    new: Identifier | None  # where a new record goes, if today's scheme admits one
    faults: Sequence[Fault]  # why it does not
    folded: Identifier | None = None  # if its record may be stored under an unfolded spelling

    @property
    def is_certain(self) -> bool:
        return len(self.locations) == 1 and self.locations[0][0] == self.new and not self.folded


def stored_record(registry: Registry, caller: Caller, address: RecordRef) -> tuple[Scheme, Record]:
    """The record at an address, even if it has been deleted."""
    caller.require_namespace(address.namespace)
    scheme = registry.schemes.get(address.namespace)
    qualifiers = parse_qualifier_path(address.qualifier_path)
    sought = candidates.parse_all_editions(scheme, address.key_type, address.key, qualifiers)
    places = [*_locations(scheme, sought), (sought.parsed.as_sent, "")]
    identifier = sought.parsed.identifier
    if not any(caller.covers_identifier(scheme, home) for home, _ in places):
        caller.require_identifier(scheme, identifier)
    folded = identifier if folding.has_changed(scheme, identifier.ai) else None
    if record := _first_stored(registry, places, folded):
        caller.require_identifier(scheme, record.identifier)
        return scheme, record
    refuse(sought.faults)
    raise unknown_record(identifier)


def write_locations(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair], *, lax: bool = False
) -> WriteLocations:
    if not (scheme.former or lax) and (scheme.is_audited or not scheme.is_gs1):
        # By far the commonest case, and an import meets it on every row: there is one home.
        identifier, doubts, _ = parsing.parse_leniently(scheme, key_type, key, qualifiers)
        found = list(doubts.values()) or parsing.new_record_faults(scheme, identifier)
        return WriteLocations([(identifier, "")], None if found else identifier, found)
    sought = candidates.parse_all_editions(scheme, key_type, key, qualifiers, lax=lax)
    identifier = sought.parsed.identifier
    faults = sought.faults or parsing.new_record_faults(scheme, identifier)
    alias = identifier if folding.has_changed(scheme, identifier.ai) else None
    return WriteLocations(_locations(scheme, sought), None if faults else identifier, faults, alias)


def choose_location(registry: Registry, claimed: WriteLocations) -> Identifier:
    """The record that an identifier has already, under any edition; else a valid new one."""
    record = not claimed.is_certain and _first_stored(registry, claimed.locations, claimed.folded)
    if record:
        return record.identifier
    if claimed.new is None:
        raise InvalidInput(claimed.faults)
    return claimed.new


def live_record(registry: Registry, caller: Caller, address: RecordRef) -> tuple[Scheme, Record]:
    scheme, record = stored_record(registry, caller, address)
    if record.deleted:
        raise unknown_record(record.identifier)
    return scheme, record


def record_of_link(registry: Registry, caller: Caller, link_id: str) -> tuple[Scheme, Identifier]:
    identifier = link_index.follow(registry.store, link_id)
    if identifier is None and link_ids.is_derived(link_id):
        identifier = _search(registry, caller, link_id)
    if identifier is None:
        raise unknown_link(link_id)
    caller.require_namespace(identifier.namespace)
    scheme = registry.schemes.find(identifier.namespace)
    if scheme is None:
        raise unknown_link(link_id)
    caller.require_identifier(scheme, identifier)
    return scheme, identifier


def follow_link(registry: Registry, link_id: str) -> str:
    """The id that a link has now, if it has been moved to another identifier."""
    for _ in range(_MAX_MOVES):
        identifier = link_index.follow(registry.store, link_id)
        moved_to = identifier and registry.records.read(identifier).moved_to
        if not moved_to:
            break
        link_id = lifecycle.link_id_after(moved_to, link_id)
    return link_id


def etag(record: Record) -> str:
    return f'"{record.version}"'


def check_version(record: Record, if_match: str | None) -> None:
    if if_match and not (record.version and names_version(if_match, etag(record))):
        raise PreconditionFailed(
            f"Someone else changed this record first. It is now version {record.version}."
        )


def names_version(if_match: str, current: str) -> bool:
    # A CDN that compresses an answer weakens its ETag, and the version is the same all the same.
    given = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}
    return bool(given & {"*", current.strip('"')})


def _search(registry: Registry, caller: Caller, link_id: str) -> Identifier | None:
    """Look for a link that has no pointer: in full only where Pyx 1 is known to have written."""
    for scheme in (s for s in registry.schemes.all() if caller.covers_namespace(s.namespace)):
        is_ours = scheme.document.get("surveyed", "formatVersion" in scheme.document)
        most = _QUICK_SEARCH_KEYS if is_ours else None
        if found := link_index.search(registry.store, link_id, [scheme.namespace], most):
            return found
    return None


def _locations(scheme: Scheme, sought: Candidates) -> list[tuple[Identifier, str]]:
    by_candidate = record_locations.candidate_locations(scheme, sought)
    places = [(location, candidate.until) for candidate, location in by_candidate]
    identifier = sought.parsed.identifier
    if scheme.is_gs1 and identifier.ai == "01" and not scheme.is_audited:
        # It may have taken on GS1's rules before schemes kept their editions.
        places += [(identifier._replace(key=key), "") for key in gs1.spellings(identifier.key)[1:]]
    return places


def _first_stored(
    registry: Registry, places: list[tuple[Identifier, str]], folded: Identifier | None
) -> Record | None:
    """The first live record in these places, or else the first deleted one."""
    deleted = None
    if folded and (spelling := spelling_index.find(registry.store, folded)):
        places = [*places, (folded._replace(key=spelling), "")]
    for home, until in dict.fromkeys(places):
        record = registry.records.read(home)
        if record.version and record_locations.was_created_by(record, until):
            if record.exists:
                return record
            deleted = deleted or record
    return deleted
