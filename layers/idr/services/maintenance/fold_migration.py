"""Turning folding on for a key type that has records. They stay under their stored keys."""

from collections.abc import Container, Iterable, Iterator

from idr.domain import Document, Identifier, Record, Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import key_segment
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import Fault, StorageError, quoted, raise_if_any
from idr.registry import Registry
from idr.repositories import spelling_index

_MAX_COLLISIONS_SHOWN = 20


class TooManyKeys(StorageError):
    """A request ran out of time to prepare the keys for `document`. A job can: see `refolding`."""

    def __init__(self, stored: Scheme | None, old: Scheme, document: Document) -> None:
        self.stored, self.old, self.document = stored, old, document
        super().__init__(
            "The namespace has too many keys for a request to change how they are folded."
            " Save the scheme with `idr scheme add` on its store."
        )


def prepare(registry: Registry, old: Scheme, new: Scheme) -> None:
    """Point each newly folded key at its stored spelling. Refuse if two keys would become one."""
    pointers: dict[Identifier, str] = {}
    for part, field in newly_folded(old, new):
        # Two listings, so that only the keys which folding changes are held in memory.
        changed = _changed(part, _stored(registry, new, part))
        stored = _stored(registry, new, part) if changed else ()
        pointers |= needed_pointers(registry, part, field, stored, changed)
    put_pointers(registry, pointers)


def newly_folded(old: Scheme, new: Scheme) -> list[tuple[ApplicationIdentifier, str]]:
    """Return the parts whose keys need preparing, each with the field that a refusal names."""
    parts = []
    for index, given in enumerate(new.document["applicationIdentifiers"]):
        part = new.names[given.get("ai") or given["shortcode"]]
        before = old.key_type(part.ai)
        is_unchanged = before and (before.fold, before.is_ark) == (part.fold, part.is_ark)
        if (part.fold or part.is_ark) and not is_unchanged:
            parts.append((part, f"applicationIdentifiers.{index}.fold"))
    return parts


def needed_pointers(
    registry: Registry,
    part: ApplicationIdentifier,
    field: str,
    stored: Iterable[Identifier],
    changed: Container[str] | None = None,
) -> dict[Identifier, str]:
    """Return the stored spelling of each key that folding changes, by its folded identifier.

    `stored` must have every spelling of a key, or none. `changed` can name the keys to look at.
    """
    groups: dict[str, list[Identifier]] = {}
    for identifier in stored:
        key = _folded(part, identifier)
        if changed is None or key in changed:
            groups.setdefault(key, []).append(identifier)
    in_use = {key: _spellings_in_use(registry, group) for key, group in groups.items()}
    collisions = [" and ".join(map(quoted, keys)) for keys in in_use.values() if len(keys) > 1]
    message = "would make one identifier of the stored keys"
    raise_if_any(Fault(field, f"{message} {keys}") for keys in collisions[:_MAX_COLLISIONS_SHOWN])
    return {
        Identifier(groups[key][0].namespace, part.ai, key): keys[0]
        for key, keys in in_use.items()
        if key and keys and keys[0] != key
    }


def put_pointers(registry: Registry, pointers: dict[Identifier, str]) -> None:
    """Write what `needed_pointers` returned."""
    store = registry.store
    store.map(lambda item: spelling_index.put(store, *item), list(pointers.items()))


def folders(scheme: Scheme, part: ApplicationIdentifier) -> list[str]:
    """Return the object key prefixes of a key type's records."""
    return [f"{key_segment(scheme.namespace)}/{key_segment(ai)}/" for ai in scheme.codes(part.ai)]


def _changed(part: ApplicationIdentifier, stored: Iterable[Identifier]) -> set[str]:
    return {key for k in stored if (key := _folded(part, k)) != k.key}


def _stored(
    registry: Registry, scheme: Scheme, part: ApplicationIdentifier
) -> Iterator[Identifier]:
    for folder in folders(scheme, part):
        yield from (identifier for _, identifier in registry.records.identifiers(folder))


def _folded(part: ApplicationIdentifier, identifier: Identifier) -> str:
    return folding.canonical(part, identifier.key)


def _spellings_in_use(registry: Registry, group: list[Identifier]) -> list[str]:
    """Return the keys in a group that folds to one. Of several, ignore any deleted or moved."""
    if len({identifier.key for identifier in group}) > 1:
        records = zip(group, registry.records.read_all(group), strict=True)
        group = [
            k for k, r in records if not isinstance(r, Record) or (r.exists and not r.moved_to)
        ]
    return list(dict.fromkeys(identifier.key for identifier in group))
