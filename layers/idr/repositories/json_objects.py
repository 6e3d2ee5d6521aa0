"""Reading and changing one JSON object."""

from collections.abc import Callable

from idr import deadline
from idr.domain import Document, documents
from idr.domain.documents import FORMAT_VERSION
from idr.errors import DamagedObject, StorageError
from idr.stores import LostRace, R, Store, Stored


def decode(key: str, stored: Stored, build: Callable[[Document], R]) -> R:
    """Parse a stored object and pass it to `build`. Raise `DamagedObject` if either fails."""
    try:
        return build(documents.load(stored.body))
    except ValueError as error:
        raise DamagedObject(key, str(error)) from None


def built(key: str, document: Document, build: Callable[[Document], R]) -> R:
    """Pass a parsed object to `build`. Raise `DamagedObject` if that fails."""
    try:
        return build(document)
    except ValueError as error:
        raise DamagedObject(key, str(error)) from None


def read(store: Store, key: str) -> Document | None:
    """Return the JSON object at an object key, or None if there is none."""
    stored = store.get(key)
    return decode(key, stored, dict) if stored else None


def change(store: Store, key: str, edit: Callable[[Document | None], Document]) -> Document:
    """Read, edit, and put if nothing changed meanwhile. `edit` must be safe to apply twice."""
    for _ in deadline.attempts():
        stored = store.get(key)
        current = decode(key, stored, dict) if stored else None
        edited = edit(current)
        if edited == current:
            return edited
        check_format(key, current.get("formatVersion", 0) if current else 0)
        try:
            store.put_if(key, documents.dump(edited), stored.etag if stored else None)
        except LostRace:
            continue
        return edited
    raise too_many_writers()


def check_format(key: str, version: object) -> None:
    """Raise `DamagedObject` if a later release wrote the object, so that it is not overwritten."""
    if not isinstance(version, int) or version > FORMAT_VERSION:
        raise DamagedObject(key, f"a later release wrote it, in format {version}")


def too_many_writers() -> StorageError:
    """Return the error for a write that kept losing to other writers until its time ran out."""
    return StorageError("Too many writers are changing this at once.")
