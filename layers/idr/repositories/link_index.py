"""Pointers, which lead from a link id back to its record."""

import time
from itertools import islice

from idr.domain import documents
from idr.domain.identifiers.identifier import Identifier, key_segment
from idr.domain.identifiers.parsing import CONTROL_CHARACTER
from idr.domain.links import link_ids
from idr.domain.records.record import Record
from idr.errors import StorageError
from idr.limits import VALUE_BYTES
from idr.repositories import json_objects
from idr.stores import LostRace, Store

_SEARCH_SECONDS = 8


def record_pointer(object_key: str) -> str:
    return _by_hash(link_ids.record_hash(object_key))


def needed_by(record: Record) -> list[str]:
    """The record's own pointer, and one for each link whose id was made elsewhere."""
    object_key = record.identifier.object_key
    own_hash = link_ids.record_hash(object_key)
    foreign = [k.id for k in record.links if link_ids.hash_in(k.id) != own_hash and _fits(k.id)]
    return [_by_hash(own_hash), *map(_by_id, foreign)]


def put(store: Store, pointer: str, object_key: str) -> None:
    store.put(pointer, _body(pointer, object_key))


def claim(store: Store, link_id: str, object_key: str) -> bool:
    """Point an id at a record, unless it leads to another. True if it leads here."""
    if record_hash := link_ids.hash_in(link_id):
        return record_hash == link_ids.record_hash(object_key)
    if not _fits(link_id):
        return False
    pointer = _by_id(link_id)
    if (held := json_objects.read(store, pointer)) is None:
        try:
            store.put_if(pointer, _body(pointer, object_key), None)
            return True
        except LostRace:
            held = json_objects.read(store, pointer) or {}
    owner = Identifier.from_object_key(str(held.get("documentPath")))
    return owner is not None and owner.object_key == object_key


def follow(store: Store, link_id: str) -> Identifier | None:
    """The record that the id points to. The link itself may since have been removed."""
    if not _fits(link_id):
        return None
    record_hash = link_ids.hash_in(link_id)
    for pointer in ([_by_hash(record_hash)] if record_hash else []) + [_by_id(link_id)]:
        if document := json_objects.read(store, pointer):
            return Identifier.from_object_key(str(document.get("documentPath")))
    return None


def search(
    store: Store, link_id: str, namespaces: list[str], most: int | None = None
) -> Identifier | None:
    """Find a record by listing keys. One that we have never written has no pointer yet."""
    record_hash = link_ids.hash_in(link_id)
    give_up = time.monotonic() + _SEARCH_SECONDS
    for namespace in namespaces:
        for key in islice(store.keys(key_segment(namespace) + "/"), most):
            identifier = Identifier.from_object_key(key)
            if identifier and link_ids.record_hash(identifier.object_key) == record_hash:
                return identifier
            if time.monotonic() > give_up:
                raise StorageError("This link has no pointer yet: run `idr doctor --repair`.")
    return None


def _body(pointer: str, object_key: str) -> bytes:
    return documents.dump({"id": pointer.removesuffix(".json"), "documentPath": object_key})


def _fits(link_id: str) -> bool:
    return 0 < len(link_id) <= VALUE_BYTES and not CONTROL_CHARACTER.search(link_id)


def _by_hash(record_hash: str) -> str:
    return f"_index/records/{record_hash}.json"


def _by_id(link_id: str) -> str:
    return f"_index/links/{key_segment(link_id)}.json"
