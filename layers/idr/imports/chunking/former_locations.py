"""Finding the record of a row that may be stored under a former edition of its scheme.

Only the store can tell. So `defer` lists the possible locations while the file is read, and
`regroup` looks in them when the chunk is written: writers work in parallel, and the reader does
not.
"""

from idr.domain import Caller, Identifier, Scheme
from idr.domain.editions import candidates
from idr.errors import DamagedObject, InvalidInput
from idr.imports.rows import Row
from idr.registry import Registry
from idr.services import record_refs, scopes
from idr.services.record_refs import WriteLocations

_OUT_OF_SCOPE = "Its record is stored under a spelling that this key does not cover."


def defer(
    registry: Registry, caller: Caller, scheme: Scheme, possible: WriteLocations, row: Row
) -> tuple[str, Row]:
    """Return an object key that every spelling shares, and the row with its possible locations."""
    if any(until for _, until in possible.locations):
        # One name has meant different parts, so even the shared key needs a read of the store.
        location = record_refs.choose_location(registry, possible)
        possible = WriteLocations([(location, "")], location, [])
    identifiers = [location for location, _ in possible.locations]
    if not any(caller.covers_identifier(scheme, location) for location in identifiers):
        if possible.new is None:
            raise InvalidInput(possible.faults)
        scopes.require(registry, caller, scheme, possible.new, _sent_key(row))
    locations = {
        "stored": [location.object_key for location in identifiers],
        "new": possible.new and possible.new.object_key,
        "folded": possible.folded and possible.folded.object_key,
        "faults": [(fault.field, fault.message) for fault in possible.faults],
    }
    shared = candidates.canonical_identifier(scheme, possible.new or identifiers[0])
    return shared.object_key, row._replace(locations=locations)


def regroup(
    registry: Registry,
    caller: Caller,
    scheme: Scheme,
    identifier: Identifier | None,
    rows: list[Row],
) -> list[tuple[Identifier | None, list[Row]]]:
    """Group one identifier's rows by the record that each is for. Refused rows may have none."""
    groups: dict[Identifier | None, list[Row]] = {}
    for row in rows:
        result = _locate(registry, caller, scheme, row) if row.locations else identifier
        location, row = (None, result) if isinstance(result, Row) else (result, row)
        groups.setdefault(location, []).append(row)
    return list(groups.items())


def _locate(registry: Registry, caller: Caller, scheme: Scheme, row: Row) -> Identifier | Row:
    """Return the identifier of the record that a deferred row is for, or the row as refused."""
    assert row.locations
    stored = [(_identifier(key), "") for key in row.locations["stored"]]
    new, folded = (row.locations[m] and _identifier(row.locations[m]) for m in ("new", "folded"))
    try:
        location = record_refs.choose_location(registry, WriteLocations(stored, new, [], folded))
    except DamagedObject as damage:
        return row.with_outcome("refused", ("identificationKey", str(damage)))
    except InvalidInput:
        faults = row.locations["faults"]
        return row if row.kind == "refused" else row.with_outcome("refused", *faults)
    if not scopes.covers(registry, caller, scheme, location, _sent_key(row)):
        return row.with_outcome("refused", ("identificationKey", _OUT_OF_SCOPE))
    return location


def _sent_key(row: Row) -> str:
    return str(row.data.get("identificationKey", ""))


def _identifier(object_key: str) -> Identifier:
    identifier = Identifier.from_object_key(object_key)
    assert identifier
    return identifier
