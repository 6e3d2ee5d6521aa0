"""Mints identifiers: a source offers keys, and a create-only write reserves each."""

import os
from functools import partial
from typing import NamedTuple

from idr import deadline
from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.identifiers import parsing
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.domain.records import editing
from idr.domain.records.history_entry import Author
from idr.errors import DamagedObject, InvalidInput, PreconditionFailed, StorageError
from idr.minting.counted_keys import CountedKeys
from idr.minting.models import NewIdentifiers
from idr.minting.random_arks import RandomArks
from idr.minting.ranges import Range
from idr.registry import Registry
from idr.services import record_refs, scopes
from idr.services.idempotency import Progress


class Minted(NamedTuple):
    """The new identifiers, spelled as they are to be printed."""

    scheme: Scheme
    identifiers: list[Identifier]
    warnings: list[str]


def mint(
    registry: Registry, caller: Caller, new: NewIdentifiers, idempotency_key: str | None = None
) -> Minted:
    """Reserve new identifiers. The same `idempotency_key` gets the same, even after a crash."""
    caller.require_write()
    caller.require_namespace(new.namespace)
    scheme = registry.schemes.get(new.namespace)
    part = _key_type(scheme, new.identification_key_type)
    source = _source(registry, scheme, part, new)
    caller.require_identifier(scheme, Identifier(scheme.namespace, part.ai, source.prefix + "*"))
    progress = Progress(registry.store, caller, idempotency_key, ["mint", new.model_dump()])
    progress.settle(writeId=os.urandom(8).hex(), offers=[])
    reserve = partial(_reserve, registry, caller, scheme, part, new, progress.document["writeId"])
    results: dict[str, bool] = {}
    while "keys" not in progress.document:
        offered = [key for offer in progress.document["offers"] for key in offer]
        untried = [key for key in offered if key not in results]
        results |= zip(untried, registry.store.map(reserve, untried), strict=True)
        ours = [key for key in dict.fromkeys(offered) if results[key]]
        if len(ours) == new.count:
            progress.settle(keys=ours, warnings=source.warnings)
        else:
            _take_more(progress, source, new.count - len(ours))
    identifiers = [Identifier(scheme.namespace, part.ai, key) for key in progress.document["keys"]]
    return Minted(scheme, identifiers, progress.document["warnings"])


def _key_type(scheme: Scheme, name: str) -> ApplicationIdentifier:
    if name:
        return parsing.find_key_type(scheme, name)
    usual = scheme.key_types[0] if len(scheme.key_types) == 1 else scheme.key_type("gtin")
    if usual is None:
        known = ", ".join(map(parsing.display_name, scheme.key_types[:20]))
        raise InvalidInput.at("identificationKeyType", f"is required: one of {known}")
    return usual


def _source(
    registry: Registry, scheme: Scheme, part: ApplicationIdentifier, new: NewIdentifiers
) -> RandomArks | CountedKeys:
    if part.is_ark:
        return RandomArks(part, new)
    if not parsing.can_start_a_key(new.prefix):
        raise InvalidInput.at("prefix", "cannot be the start of a key")
    return CountedKeys(registry, scheme, Range.from_prefix(scheme, part, new.prefix), new)


def _take_more(progress: Progress, source: RandomArks | CountedKeys, count: int) -> None:
    """Add an offer of keys to the progress, before any of them is written.

    Requests that share the progress so try the same keys, and reserve no more between them.
    """
    if deadline.has_passed():
        raise StorageError("Time ran out. Send it again, with the same Idempotency-Key.")
    offers = progress.document["offers"]
    keys = source.take(count, f"{progress.document['writeId']}-{len(offers)}")
    progress.change(
        lambda now: now | {"offers": [*offers, keys]} if now["offers"] == offers else now
    )


def _reserve(
    registry: Registry,
    caller: Caller,
    scheme: Scheme,
    part: ApplicationIdentifier,
    new: NewIdentifiers,
    write_id: str,
    key: str,
) -> bool:
    """Create a key's record. Return False if it ever had one, unless this request made that."""

    def create(record: Record) -> Record:
        record_refs.check_is_new(record, "*")
        record = editing.with_key_spelling(scheme, record, key)
        record = editing.describe(record, part.ai, new.description, active=True)
        return record._replace(is_minted=True)

    author: Author = {"writeId": write_id, **caller.author}
    try:
        locations = record_refs.write_locations(scheme, part.ai, key, ())
        identifier = record_refs.choose_location(registry, locations)
        if not scopes.covers(registry, caller, scheme, identifier, key):
            return False  # it is another member's, under a spelling that now folds to the same
        registry.records.update(scheme, identifier, create, author)
    except (PreconditionFailed, DamagedObject):
        return False
    return True
