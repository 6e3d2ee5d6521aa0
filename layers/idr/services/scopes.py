"""Whether a stored identifier is within a caller's key prefixes.

A prefix means what it meant when its API key was issued. If folding has changed since, `AB-1` and
`AB1` may both be stored as `ab1`, and only the spelling that the record was registered with can
tell whether the prefix `AB-` covers it.
"""

from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import FOLDS
from idr.registry import Registry
from idr.repositories import spelling_index


def covers(
    registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier, sent_key: str = ""
) -> bool:
    """Return True if the caller may use the record at this location.

    `sent_key` is the key as a write spells it, which counts if there is no record yet.
    """
    spellings = _spellings(registry, caller, scheme, identifier, sent_key)
    return all(caller.covers_identifier(scheme, spelling) for spelling in spellings)


def may_cover(registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if `covers` holds, or could once the location has a record."""
    if _depends_on_spelling(caller, scheme, identifier) and not _registered_key(
        registry, identifier
    ):
        return caller.covers_namespace(identifier.namespace)
    return covers(registry, caller, scheme, identifier)


def require(
    registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier, sent_key: str = ""
) -> None:
    """Raise `Forbidden` unless `covers` holds."""
    for spelling in _spellings(registry, caller, scheme, identifier, sent_key):
        caller.require_identifier(scheme, spelling)


def _spellings(
    registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier, sent_key: str
) -> list[Identifier]:
    """Return the spellings that the caller's prefixes must cover. Few callers need a read."""
    part = scheme.part(identifier.ai)
    if not (part and _depends_on_spelling(caller, scheme, identifier)):
        return [identifier]
    if keys := _registered_key(registry, identifier):
        return [identifier._replace(key=key) for key in keys]
    # A new lot must lie under a product of the caller's own.
    bare = identifier._replace(qualifiers=())
    keys = _registered_key(registry, bare) or [spelling_index.find(registry.store, bare)]
    keys = list(filter(None, [*keys, folding.trimmed(part, sent_key)])) or [identifier.key]
    return [identifier._replace(key=key) for key in keys]


def _depends_on_spelling(caller: Caller, scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if folding has changed, and some spelling of the key has a caller's prefix."""
    part = scheme.part(identifier.ai)
    if not (part and caller.key_prefixes and folding.has_changed(scheme, identifier.ai)):
        return False
    loosest = part._replace(fold=FOLDS)
    starts = tuple(folding.folded(loosest, prefix) for prefix in caller.key_prefixes)
    return folding.folded(loosest, identifier.key).startswith(starts)


def _registered_key(registry: Registry, identifier: Identifier) -> list[str]:
    records = registry.records.read_all([identifier])
    return [record.key for record in records if isinstance(record, Record) and record.version]


def require_for_move(registry: Registry, caller: Caller, before: Record, after: Record) -> None:
    """Raise `Forbidden` if a write starts or ends a move that leads out of the caller's scope."""
    if before.moved_to != after.moved_to:
        for end in filter(None, (before.moved_to, after.moved_to)):
            require(registry, caller, registry.schemes.for_records(end.namespace), end)
