"""Turning folding on for a key type that has records. They stay under their stored keys."""

from collections.abc import Iterator

from idr.domain import Identifier, Record, Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import key_segment
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import Fault, quoted, raise_if_any
from idr.registry import Registry
from idr.repositories import spelling_index

_MAX_COLLISIONS_SHOWN = 20


def prepare(registry: Registry, old: Scheme, new: Scheme) -> None:
    """Point each newly folded key at its stored spelling. Refuse if two keys would become one."""
    pointers: dict[Identifier, str] = {}
    for index, given in enumerate(new.document["applicationIdentifiers"]):
        part = new.names[given.get("ai") or given["shortcode"]]
        before = old.key_type(part.ai)
        is_unchanged = before and (before.fold, before.is_ark) == (part.fold, part.is_ark)
        if (part.fold or part.is_ark) and not is_unchanged:
            field = f"applicationIdentifiers.{index}.fold"
            pointers |= _pointers(registry, new, part, field)
    store = registry.store
    store.map(lambda item: spelling_index.put(store, *item), list(pointers.items()))


def _pointers(
    registry: Registry, scheme: Scheme, part: ApplicationIdentifier, field: str
) -> dict[Identifier, str]:
    """Return the stored spelling of each key that folding changes, by its folded identifier."""
    # Two listings, so that only the keys which folding changes are held in memory.
    changed = {key for k in _stored(registry, scheme, part) if (key := _folded(part, k)) != k.key}
    groups: dict[str, list[Identifier]] = {}
    for identifier in _stored(registry, scheme, part) if changed else ():
        if (key := _folded(part, identifier)) in changed:
            groups.setdefault(key, []).append(identifier)
    in_use = {key: _spellings_in_use(registry, group) for key, group in groups.items()}
    collisions = [" and ".join(map(quoted, keys)) for keys in in_use.values() if len(keys) > 1]
    message = "would make one identifier of the stored keys"
    raise_if_any(Fault(field, f"{message} {keys}") for keys in collisions[:_MAX_COLLISIONS_SHOWN])
    return {
        Identifier(scheme.namespace, part.ai, key): keys[0]
        for key, keys in in_use.items()
        if key and keys and keys[0] != key
    }


def _stored(
    registry: Registry, scheme: Scheme, part: ApplicationIdentifier
) -> Iterator[Identifier]:
    for ai in scheme.codes(part.ai):
        folder = f"{key_segment(scheme.namespace)}/{key_segment(ai)}/"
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
