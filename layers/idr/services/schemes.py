"""Creating, reading and deleting schemes."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from idr import clock, deadline
from idr.domain import Caller, Document, Record, Scheme, brands, documents, scheme_validation
from idr.domain.editions import edit_warnings
from idr.domain.editions.edition import with_previous_edition
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.domain.resolution import ark
from idr.errors import (
    Fault,
    NotFound,
    PreconditionFailed,
    StorageError,
    UnknownNamespace,
    quoted,
    raise_if_any,
)
from idr.gs1 import scheme as gs1
from idr.linked_art import scheme as museum
from idr.models.base import validate
from idr.models.schemes import NewApplicationIdentifier, NewScheme, member_names
from idr.registry import Registry
from idr.repositories import change_log
from idr.services import record_refs, redirect_loops
from idr.services.maintenance import fold_migration

BUILT_IN: dict[str, Callable[[], Document]] = {"gs1": gs1.document, "museum": museum.document}
BUILT_IN["ark"] = ark.document
# Printed codes and clients depend on these, so what the operator has set wins.
_OPERATORS_MEMBERS = (
    "rules",
    "linkTypes",
    "fallbackToDefault",
    "earlierTargets",
    "contact",
    "redirectStatus",
    "targetSchemes",
)
_INTERNAL_MEMBERS = ("formatVersion", "former", "surveyed", brands.SUMMARY)

_Edit = Callable[[Scheme | None], Document]


class Saved(NamedTuple):
    """The result of writing a scheme."""

    scheme: Scheme
    is_new: bool
    warnings: list[str]  # what the change means for stored records


def put(
    registry: Registry,
    caller: Caller,
    new: NewScheme,
    keep: Sequence[str] = (),
    if_match: str | None = None,
) -> Saved:
    """Check a scheme, and create or overwrite it. Members named in `keep` stay as they are."""

    def overwrite(stored: Scheme | None) -> Document:
        old = stored.document if stored else {}
        document = new.to_document() | {name: old[name] for name in keep if name in old}
        scheme = Scheme.from_document(document)
        faults = scheme_validation.scheme_faults(scheme, parts_of(document))
        raise_if_any([*naming_faults(registry, new.namespace, stored), *faults])
        raise_if_any(redirect_loops.rule_faults(registry, scheme))
        return _with_unknown_members(document, stored.document) if stored else document

    return change(registry, caller, new.namespace, overwrite, if_match)


def put_built_in(
    registry: Registry,
    caller: Caller,
    name: str,
    namespace: str | None = None,
    if_match: str | None = None,
) -> Saved:
    """Save a built-in scheme. Doing so again keeps the operator's rules, link types and options."""
    document = built_in(name) | {"namespace": name if namespace is None else namespace}
    return put(registry, caller, validate(NewScheme, document), _OPERATORS_MEMBERS, if_match)


def change(
    registry: Registry, caller: Caller, namespace: str, edit: _Edit, if_match: str | None = None
) -> Saved:
    """Write the document that `edit` makes of the stored scheme, which is None if there is none.

    Stored keys are first prepared for any change of folding. `edit` may be called more than once.
    """
    caller.require("configure")
    caller.require_scope([namespace])
    seen: list[Scheme | None] = []
    tried: list[Document] = []
    unfinished: list[fold_migration.TooManyKeys] = []

    def checked(stored: Scheme | None) -> Document:
        seen.append(stored)
        if stored and any(_same_members(stored.document, sent) for sent in tried):
            return stored.document  # it is our own put, whose reply was lost
        _check_version(stored, if_match)
        tried.append(document := edit(stored))
        if old := stored or registry.schemes.deleted(namespace):
            new = successor(old, document)
            if fold_migration.newly_folded(old, new):
                unfinished.append(fold_migration.TooManyKeys(stored, old, document))
            fold_migration.prepare(registry, old, new)
        return document

    try:
        scheme = registry.schemes.change(namespace, checked)
    except StorageError as error:
        if unfinished and deadline.has_passed():
            raise unfinished[-1] from error
        raise
    # A put whose reply was lost is tried again, and then finds its own work.
    old = next((s for s in reversed(seen) if s != scheme), scheme)
    if old != scheme:
        change_log.add(registry.store, caller, "scheme_saved", namespace)
    is_new = old is None
    if (old := old or registry.schemes.deleted(namespace)) is None:
        return Saved(scheme, is_new, [])
    has_records = registry.schemes.has_records(namespace)
    return Saved(scheme, is_new, edit_warnings.warnings(old, scheme, has_records=has_records))


def successor(old: Scheme, document: Document) -> Scheme:
    """Return the scheme that the document makes, with `old` among its former editions."""
    edited = with_previous_edition(old, document, clock.timestamp(), is_in_use=True)
    return Scheme.from_document(edited)


def etag(scheme: Scheme) -> str:
    """Return the ETag of the scheme as clients see it."""
    return f'"{hashlib.sha256(documents.dump(view(scheme))).hexdigest()[:32]}"'


def read(registry: Registry, caller: Caller, namespace: str) -> Scheme:
    """Return a namespace's scheme, if it is within the caller's scope."""
    caller.require_namespace(namespace)
    scheme = registry.schemes.find(namespace)
    raise_if_any(naming_faults(registry, namespace, scheme))
    if scheme is None:
        raise UnknownNamespace(namespace)
    return scheme


def visible(registry: Registry, caller: Caller) -> list[Scheme]:
    """Return every scheme within the caller's scope."""
    return [s for s in registry.schemes.all() if caller.covers_namespace(s.namespace)]


def deleted_with_records(registry: Registry) -> Iterator[Scheme]:
    """Yield the deleted schemes whose records remain.

    If no copy of one was kept, an empty scheme takes its place.
    """
    for namespace in sorted({*registry.schemes.folders()} - {*registry.schemes.namespaces()}):
        # The bucket may hold folders that are not ours.
        first = list(islice(registry.records.in_namespace(namespace), 20))
        if any(isinstance(record, Record) for record in registry.records.read_all(first)):
            scheme_id = f"{registry.settings.identifier_path}/{namespace}"
            own: Document = {"id": scheme_id, "formatVersion": documents.FORMAT_VERSION}
            bare = {"namespace": namespace, "applicationIdentifiers": [], "deleted": True}
            yield registry.schemes.deleted(namespace) or Scheme.from_document(own | bare)


def delete(registry: Registry, caller: Caller, namespace: str, if_match: str | None = None) -> None:
    """Delete a scheme. Its records stay, and resolve again if a scheme comes back."""
    caller.require("configure")
    caller.require_scope([namespace])
    if if_match:
        _check_version(registry.schemes.get(namespace), if_match)
    try:
        registry.schemes.delete(namespace)
    except UnknownNamespace:
        raise_if_any(naming_faults(registry, namespace, None))
        raise
    change_log.add(registry.store, caller, "scheme_deleted", namespace)


def built_in(name: str) -> Document:
    """Return the document of a built-in scheme, such as `gs1`."""
    if name not in BUILT_IN:
        raise NotFound(f"{quoted(name)} is not a built-in scheme: try {' or '.join(BUILT_IN)}.")
    return BUILT_IN[name]()


def view(scheme: Scheme) -> Document:
    """Return the scheme's document as clients see it, without the internal members."""
    return {name: value for name, value in scheme.document.items() if name not in _INTERNAL_MEMBERS}


def parts_of(document: Document) -> list[ApplicationIdentifier]:
    """Return a scheme document's parts in their order, including any that share a name."""
    return list(map(ApplicationIdentifier.from_document, document["applicationIdentifiers"]))


def naming_faults(registry: Registry, namespace: str, stored: Scheme | None) -> list[Fault]:
    """Return the faults in a namespace's name.

    The rules for names bind new schemes only: one that is stored must stay reachable.
    """
    if stored and registry.schemes.can_hold(namespace):
        return []
    return list(scheme_validation.namespace_faults(namespace, registry.settings.identifier_path))


def _same_members(one: Document, other: Document) -> bool:
    """Return True if two schemes differ only in what the store adds to one."""
    names = (one.keys() | other.keys()) - {"id", *_INTERNAL_MEMBERS}
    return all(one.get(name) == other.get(name) for name in names)


def _check_version(stored: Scheme | None, if_match: str | None) -> None:
    if if_match and not (stored and record_refs.etag_matches(if_match, etag(stored))):
        raise PreconditionFailed("Someone else changed this scheme first.")


def _with_unknown_members(document: Document, stored: Document) -> Document:
    """Carry over the stored members that a client cannot send, in the scheme and in each part."""
    known, known_in_part = member_names(NewScheme), member_names(NewApplicationIdentifier)
    earlier = {part.get("ai"): part for part in stored.get("applicationIdentifiers") or []}
    parts = [
        part | {k: v for k, v in earlier.get(part["ai"], {}).items() if k not in known_in_part}
        for part in document["applicationIdentifiers"]
    ]
    unknown = {name: value for name, value in stored.items() if name not in known}
    return document | unknown | {"applicationIdentifiers": parts}
