"""Creating, reading and deleting schemes."""

from collections.abc import Callable, Sequence

from idr.core import scheme_rules
from idr.core.access import Caller
from idr.core.documents import Document
from idr.core.schemes import ApplicationIdentifier, Scheme
from idr.errors import Fault, NotFound, UnknownNamespace, refuse, shown
from idr.gs1 import scheme as gs1
from idr.linked_art import scheme as museum
from idr.models.base import validate
from idr.models.schemes import NewApplicationIdentifier, NewScheme, member_names
from idr.registry import Registry

BUILT_IN: dict[str, Callable[[], Document]] = {"gs1": gs1.document, "museum": museum.document}
# Printed codes depend on these, and no built-in scheme sets them.
_OPERATORS_MEMBERS = ("rules", "linkTypes", "fallbackToDefault")


def save(
    registry: Registry, caller: Caller, new: NewScheme, keep: Sequence[str] = ()
) -> tuple[Scheme, bool]:
    """Create or overwrite a scheme, but for the members in `keep`. True if it was created."""
    caller.require_root()
    found: list[Scheme | None] = []

    def overwrite(stored: Scheme | None) -> Document:
        found.append(stored)
        held = stored.document if stored else {}
        document = new.to_document() | {name: held[name] for name in keep if name in held}
        faults = scheme_rules.scheme_faults(Scheme.from_document(document), parts_of(document))
        refuse([*naming_faults(registry, new.namespace, stored), *faults])
        return _with_unknown_members(document, stored.document) if stored else document

    return registry.schemes.change(new.namespace, overwrite), found[0] is None


def install(
    registry: Registry, caller: Caller, name: str, namespace: str | None = None
) -> tuple[Scheme, bool]:
    """Save a built-in scheme. Doing so again keeps the operator's rules and link types."""
    document = built_in(name) | {"namespace": name if namespace is None else namespace}
    return save(registry, caller, validate(NewScheme, document), _OPERATORS_MEMBERS)


def read(registry: Registry, caller: Caller, namespace: str) -> Scheme:
    caller.require_namespace(namespace)
    scheme = registry.schemes.find(namespace)
    refuse(naming_faults(registry, namespace, scheme))
    if scheme is None:
        raise UnknownNamespace(namespace)
    return scheme


def visible(registry: Registry, caller: Caller) -> list[Scheme]:
    return [scheme for scheme in registry.schemes.all() if caller.sees(scheme.namespace)]


def delete(registry: Registry, caller: Caller, namespace: str) -> None:
    """Its records stay, and resolve again if the scheme comes back."""
    caller.require_root()
    try:
        registry.schemes.delete(namespace)
    except UnknownNamespace:
        refuse(naming_faults(registry, namespace, None))
        raise


def built_in(name: str) -> Document:
    if name not in BUILT_IN:
        raise NotFound(f"{shown(name)} is not a built-in scheme: try {' or '.join(BUILT_IN)}.")
    return BUILT_IN[name]()


def view(scheme: Scheme) -> Document:
    return {name: value for name, value in scheme.document.items() if name != "formatVersion"}


def parts_of(document: Document) -> list[ApplicationIdentifier]:
    return list(map(ApplicationIdentifier.from_document, document["applicationIdentifiers"]))


def naming_faults(registry: Registry, namespace: str, stored: Scheme | None) -> list[Fault]:
    """The rules for names bind new schemes only: one that is stored must stay reachable."""
    if stored and registry.schemes.can_hold(namespace):
        return []
    return list(scheme_rules.namespace_faults(namespace, registry.settings.identifier_path))


def _with_unknown_members(document: Document, stored: Document) -> Document:
    known, known_in_part = member_names(NewScheme), member_names(NewApplicationIdentifier)
    earlier = {part.get("ai"): part for part in stored.get("applicationIdentifiers") or []}
    parts = [
        part | {k: v for k, v in earlier.get(part["ai"], {}).items() if k not in known_in_part}
        for part in document["applicationIdentifiers"]
    ]
    unknown = {name: value for name, value in stored.items() if name not in known}
    return document | unknown | {"applicationIdentifiers": parts}
