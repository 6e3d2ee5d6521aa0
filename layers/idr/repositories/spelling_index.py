"""Pointers from a folded key to the spelling that it was stored under before it was folded."""

from contextlib import suppress
from urllib.parse import unquote

from idr.domain import Identifier, Scheme, documents
from idr.domain.identifiers import folding
from idr.repositories import json_objects
from idr.stores import LostRace, Store


def find(store: Store, folded: Identifier) -> str:
    """Return the spelling that a folded key is stored under, or "" if it has no pointer."""
    spelling = (json_objects.read(store, _key(folded)) or {}).get("key")
    return spelling if isinstance(spelling, str) else ""


def needed_by(scheme: Scheme, stored: Identifier) -> Identifier | None:
    """Return the folded identifier that must point to this record, or None if it is the same."""
    part = next(filter(None, map(scheme.key_type, scheme.codes(stored.ai))), None)
    if part is None or not (part.fold or part.is_ark):
        return None
    key = folding.canonical(part, stored.key)
    if part.is_ark and unquote(key).lower() == unquote(stored.key).lower() and "%" in key:
        return None  # only its escapes differ, and `folding.ark_spellings` finds it
    return Identifier(stored.namespace, part.ai, key) if key and key != stored.key else None


def put(store: Store, folded: Identifier, spelling: str) -> None:
    """Point a folded key at the spelling that it is stored under."""
    store.put(_key(folded), documents.dump({"key": spelling}))


def put_if_absent(store: Store, folded: Identifier, spelling: str) -> None:
    """Do as `put`, unless the folded key has a pointer already."""
    with suppress(LostRace):
        store.put_if(_key(folded), documents.dump({"key": spelling}), None)


def _key(folded: Identifier) -> str:
    return "_index/spellings/" + folded._replace(qualifiers=()).object_key
