"""What a scan needs to know of an ARK authority without a listing.

That is whether it has records here, and under which shoulders we have minted.
"""

from idr.domain import Identifier, Scheme, documents
from idr.domain.identifiers import minted_arks
from idr.errors import DamagedObject
from idr.repositories import json_objects
from idr.stores import Store


def put(store: Store, scheme: Scheme, identifier: Identifier) -> None:
    """Mark an ARK's authority as having records here. Do nothing for any other identifier."""
    if key := _key("naans", scheme, identifier):
        store.put(key, documents.dump({}))


def has_records(store: Store, scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if the identifier is an ARK whose authority has been marked."""
    key = _key("naans", scheme, identifier)
    return bool(key and store.get(key))


def shoulders(store: Store, scheme: Scheme, identifier: Identifier) -> tuple[str, ...]:
    """Return the shoulders of an ARK's authority under which we have minted."""
    key = _key("shoulders", scheme, identifier)
    stored = store.get(key) if key else None
    try:
        return json_objects.decode(key, stored, _listed) if stored else ()
    except DamagedObject:
        return ()  # they only choose between two error pages


def lacks_shoulder(store: Store, scheme: Scheme, minted: Identifier) -> bool:
    """Return True if a minted identifier is an ARK whose shoulder is not listed."""
    shoulder = _key("shoulders", scheme, minted) and minted_arks.shoulder_of(minted.key)
    return bool(shoulder) and shoulder not in shoulders(store, scheme, minted)


def add_shoulder(store: Store, scheme: Scheme, minted: Identifier) -> None:
    """List a minted ARK's shoulder. Do nothing for any other identifier."""

    def add(stored: documents.Document | None) -> documents.Document:
        return {"shoulders": sorted({*_listed(stored or {}), minted_arks.shoulder_of(minted.key)})}

    if lacks_shoulder(store, scheme, minted):
        json_objects.change(store, _key("shoulders", scheme, minted), add)


def _listed(document: documents.Document) -> tuple[str, ...]:
    return documents.texts(document, "shoulders")


def _key(folder: str, scheme: Scheme, identifier: Identifier) -> str:
    part = scheme.part(identifier.ai)
    if part is None or not part.is_ark:
        return ""
    naan = identifier.key.partition("/")[0]
    return f"_index/{folder}/" + Identifier(identifier.namespace, identifier.ai, naan).object_key
