"""Checking that a namespace's scheme finds every record that is stored in it."""

from collections.abc import Iterator
from contextlib import suppress

from idr.domain import Document, Identifier, Scheme
from idr.domain.editions import edition, orphans
from idr.errors import DamagedObject, UnknownNamespace
from idr.registry import Registry
from idr.repositories import spelling_index


class NamespaceAudit:
    """One pass over a namespace. Give it every identifier in batches, and `finish` to repair."""

    def __init__(self, registry: Registry, namespace: str) -> None:
        self._registry = registry
        self._shapes: set[orphans.Shape] = set()
        self._scheme: Scheme | None = None
        with suppress(DamagedObject):
            self._scheme = registry.schemes.find(namespace)

    def orphans(self, identifiers: list[Identifier]) -> Iterator[str]:
        """Yield the paths of records that no edition reads, and remember them for `finish`.

        They date from before schemes kept their editions.
        """
        for identifier in identifiers:
            if self._scheme and orphans.is_orphan(self._scheme, identifier):
                self._shapes.add(orphans.shape(identifier))
                yield identifier.path

    def missing_pointers(self, identifiers: list[Identifier], *, repair: bool) -> Iterator[str]:
        """Yield the paths of records that lack a pointer from their folded key.

        They date from before keys were folded, and only one spelling finds them.
        """
        store = self._registry.store
        for identifier in identifiers:
            folded = self._scheme and spelling_index.needed_by(self._scheme, identifier)
            if not folded or spelling_index.find(store, folded):
                continue
            if self._registry.records.read(identifier).exists:
                if repair:
                    spelling_index.put(store, folded, identifier.key)
                yield identifier.path

    def finish(self) -> None:
        """Add an edition that reads the orphans, and mark the scheme as audited.

        Call this once every record has its pointers.
        """
        if self._scheme and (self._shapes or not self._scheme.is_audited):
            self._registry.schemes.change(self._scheme.namespace, self._as_audited)

    def _as_audited(self, scheme: Scheme | None) -> Document:
        if scheme is None:
            raise UnknownNamespace(self._scheme.namespace if self._scheme else "")
        adopted = orphans.edition(scheme, self._shapes)
        document = edition.with_editions_of(scheme, adopted) if self._shapes else scheme.document
        return document | {"surveyed": True}
