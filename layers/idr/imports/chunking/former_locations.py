"""Rows whose record may be stored under an earlier edition of its scheme.

Only the store can tell. The writers ask it, since they work in parallel and the reader does not.
"""

from idr.domain.access import Caller
from idr.domain.editions import candidates
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.errors import DamagedObject, InvalidInput
from idr.imports.rows import Row
from idr.registry import Registry
from idr.services import record_refs
from idr.services.record_refs import WriteLocations

_OUT_OF_SCOPE = "Its record is stored under a spelling that this key does not cover."


def deferred(
    registry: Registry, caller: Caller, scheme: Scheme, claim: WriteLocations, row: Row
) -> tuple[str, Row]:
    """A key that every spelling of the identifier shares, and the row with its possible homes."""
    if any(until for _, until in claim.locations):
        # Its name has passed between parts, so not even that key is known without looking.
        home = record_refs.choose_location(registry, claim)
        claim = WriteLocations([(home, "")], home, [])
    places = [home for home, _ in claim.locations]
    if not any(caller.covers_identifier(scheme, home) for home in places):
        if claim.new is None:
            raise InvalidInput(claim.faults)
        caller.require_identifier(scheme, claim.new)
    possible = {
        "stored": [home.object_key for home in places],
        "new": claim.new and claim.new.object_key,
        "folded": claim.folded and claim.folded.object_key,
        "faults": [(fault.field, fault.message) for fault in claim.faults],
    }
    shared = candidates.canonical_identifier(scheme, claim.new or places[0])
    return shared.object_key, row._replace(locations=possible)


def regroup(
    registry: Registry,
    caller: Caller,
    scheme: Scheme,
    identifier: Identifier | None,
    rows: list[Row],
) -> list[tuple[Identifier | None, list[Row]]]:
    """The rows of one identifier, by the record that each is for. Refused rows may have none."""
    groups: dict[Identifier | None, list[Row]] = {}
    for row in rows:
        home = _home(registry, caller, scheme, row) if row.locations else identifier
        home, row = (None, home) if isinstance(home, Row) else (home, row)
        groups.setdefault(home, []).append(row)
    return list(groups.items())


def _home(registry: Registry, caller: Caller, scheme: Scheme, row: Row) -> Identifier | Row:
    """The record that a deferred row is for, or the row as refused."""
    assert row.locations
    stored = [(_identifier(key), "") for key in row.locations["stored"]]
    new, folded = (row.locations[m] and _identifier(row.locations[m]) for m in ("new", "folded"))
    try:
        home = record_refs.choose_location(registry, WriteLocations(stored, new, [], folded))
    except DamagedObject as damage:
        return row.settled("refused", ("identificationKey", str(damage)))
    except InvalidInput:
        return row if row.kind == "refused" else row.settled("refused", *row.locations["faults"])
    if not caller.covers_identifier(scheme, home):
        return row.settled("refused", ("identificationKey", _OUT_OF_SCOPE))
    return home


def _identifier(object_key: str) -> Identifier:
    identifier = Identifier.from_object_key(object_key)
    assert identifier
    return identifier
