"""Pointers: small objects that lead from a link id back to its record.

An id that we made contains its record's hash, so one pointer serves all such links of a record. An
id that was made elsewhere has a pointer of its own.
"""

import time
from itertools import islice

from idr.domain import Identifier, Record, documents
from idr.domain.identifiers.identifier import key_segment
from idr.domain.identifiers.parsing import CONTROL_CHARACTER
from idr.domain.links import link_ids
from idr.errors import StorageError
from idr.limits import VALUE_BYTES
from idr.repositories import json_objects
from idr.stores import LostRace, Store

_SEARCH_SECONDS = 8


def record_pointer(object_key: str) -> str:
    """Return the object key of the pointer to the record at this object key."""
    return _by_hash(link_ids.record_hash(object_key))


def needed_by(record: Record) -> list[str]:
    """Return the record's own pointer, and one for each link whose id was made elsewhere."""
    object_key = record.identifier.object_key
    own_hash = link_ids.record_hash(object_key)
    foreign = [k.id for k in record.links if link_ids.hash_in(k.id) != own_hash and _fits(k.id)]
    return [_by_hash(own_hash), *map(_by_id, foreign)]


def put(store: Store, pointer: str, object_key: str) -> None:
    """Write a pointer to the record at this object key."""
    store.put(pointer, _body(pointer, object_key))


def claim(store: Store, link_id: str, object_key: str) -> bool:
    """Point an id at a record, unless it leads to another. Return True if it leads to this one."""
    if record_hash := link_ids.hash_in(link_id):
        return record_hash == link_ids.record_hash(object_key)
    if not _fits(link_id):
        return False
    pointer = _by_id(link_id)
    if (stored := json_objects.read(store, pointer)) is None:
        try:
            store.put_if(pointer, _body(pointer, object_key), None)
            return True
        except LostRace:
            stored = json_objects.read(store, pointer) or {}
    owner = Identifier.from_object_key(str(stored.get("documentPath")))
    return owner is not None and owner.object_key == object_key


def follow(store: Store, link_id: str) -> Identifier | None:
    """Return the identifier that a link id points to. The link may since have been removed."""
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
    """Find a link's record by listing object keys, at most `most` in each namespace.

    This is for a record that we have never written, which has no pointer yet.
    """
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
    """Return True if the id can be part of an object key."""
    return 0 < len(link_id) <= VALUE_BYTES and not CONTROL_CHARACTER.search(link_id)


def _by_hash(record_hash: str) -> str:
    return f"_index/records/{record_hash}.json"


def _by_id(link_id: str) -> str:
    return f"_index/links/{key_segment(link_id)}.json"
