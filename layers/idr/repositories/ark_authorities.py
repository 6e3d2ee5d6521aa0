"""A mark for each ARK authority that has records here, so that a scan need not list them."""

from idr.domain import Identifier, Scheme, documents
from idr.stores import Store


def put(store: Store, scheme: Scheme, identifier: Identifier) -> None:
    """Mark an ARK's authority as having records here. Do nothing for any other identifier."""
    if key := _key(scheme, identifier):
        store.put(key, documents.dump({}))


def has_records(store: Store, scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if the identifier is an ARK whose authority has been marked."""
    key = _key(scheme, identifier)
    return bool(key and store.get(key))


def _key(scheme: Scheme, identifier: Identifier) -> str:
    part = scheme.part(identifier.ai)
    if part is None or not part.is_ark:
        return ""
    naan = identifier.key.partition("/")[0]
    return "_index/naans/" + Identifier(identifier.namespace, identifier.ai, naan).object_key
