"""Schemes, at `{IDENTIFIER_PATH}/{namespace}.json`, and what is kept of deleted ones.

A deleted scheme leaves a marker in its place, since a copy of the bucket may not carry a delete.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from urllib.parse import unquote

from idr import clock
from idr.domain import Document, Scheme, brands, documents
from idr.domain.documents import FORMAT_VERSION
from idr.domain.editions import edition
from idr.domain.identifiers.identifier import key_segment
from idr.domain.identifiers.parsing import CONTROL_CHARACTER
from idr.errors import DamagedObject, InvalidInput, NotFound, UnknownNamespace
from idr.limits import VALUE_BYTES
from idr.repositories import json_objects
from idr.stores import LostRace, R, Store, Stored

SchemeSource = Callable[[str], Scheme | None]

_DELETED = {"deleted": True}
_KEPT = "deletedScheme"  # the member of a marker that has the scheme


class SchemeStore:
    """The schemes in a store, with a cache that only `with_cache` reads."""

    def __init__(self, store: Store, folder: str, cache_seconds: int, default: str = "") -> None:
        self._store = store
        self._folder = folder
        self._cache_seconds = cache_seconds
        self._default = default
        self._cache: dict[str, tuple[float, Scheme | None]] = {}

    def find(self, namespace: str) -> Scheme | None:
        """Read a scheme from the store, and refresh the cache. Return None if there is none."""
        key = self._key(namespace)
        stored = self._stored(namespace)
        # The object key decides the namespace, so no document can reach the records of another.
        scheme = stored and json_objects.decode(key, stored, lambda d: _scheme(namespace, d))
        # Paths are tried in the default scheme first, so its absence is cached too. No other is,
        # since anyone can make up names.
        if scheme or namespace == self._default:
            self._cache[namespace] = (time.monotonic() + self._cache_seconds, scheme)
        else:
            self._cache.pop(namespace, None)
        return scheme

    def get(self, namespace: str) -> Scheme:
        """Do as `find`, but raise `UnknownNamespace` if there is no scheme."""
        if scheme := self.find(namespace):
            return scheme
        raise UnknownNamespace(namespace)

    def last_read(self, namespace: str) -> Scheme | None:
        """Return a scheme as it was last read, however long ago. Nothing is read now."""
        return self._cache.get(namespace, (0.0, None))[1]

    def with_cache(self, attempt: Callable[[SchemeSource], R]) -> R:
        """Run `attempt` on cached schemes. If it refuses and one has changed, run it again."""
        from_cache: dict[str, Scheme | None] = {}

        def source(namespace: str) -> Scheme | None:
            expires, scheme = self._cache.get(namespace, (0.0, None))
            if time.monotonic() >= expires:
                return self.find(namespace)
            return from_cache.setdefault(namespace, scheme)

        try:
            return attempt(source)
        except (InvalidInput, NotFound):
            if all(self.find(name) == scheme for name, scheme in from_cache.items()):
                raise
        return attempt(self.find)

    def namespaces(self) -> list[str]:
        """Return the name of every stored scheme, even one that is damaged."""
        names = self.listed_names()
        stored = self._store.map(self._stored, names)
        pairs = zip(names, stored, strict=True)
        return [name for name, found in pairs if found or not self.can_hold(name)]

    def listed_names(self) -> list[str]:
        """Return the names of the schemes and of the deleted ones, without reading any."""
        prefix = self._folder + "/"
        names = (key.removeprefix(prefix) for key in self._store.keys(prefix))
        return [unquote(n[:-5]) for n in names if n.endswith(".json") and "/" not in n]

    def all(self) -> list[Scheme]:
        """Return every scheme that can be read. A damaged one does not hide the others."""
        return [s for s in self._store.map(self._readable, self.listed_names()) if s]

    def change(self, namespace: str, edit: Callable[[Scheme | None], Document]) -> Scheme:
        """Write the document that `edit` makes of the stored scheme.

        Every write of a scheme passes here, and so keeps the scheme's former editions and brands.
        """
        key = self._key(namespace)

        def rewrite(current: Document | None) -> Document:
            try:
                is_absent = current is None or _is_marker(current)
                scheme = None if is_absent else Scheme.from_document(_without_marker(current or {}))
            except ValueError as error:
                raise DamagedObject(key, str(error)) from None
            own = self._own_members(namespace)
            document, old = own | edit(scheme) | own, scheme or self.deleted(namespace)
            summary = old.document.get(brands.SUMMARY) if old else None
            return self._with_editions(old, namespace, _with_summary(document, summary))

        try:
            return Scheme.from_document(json_objects.change(self._store, key, rewrite))
        finally:
            self._cache.pop(namespace, None)

    def change_brands(self, namespace: str, edit: Callable[[Document], Document]) -> None:
        """Edit the summary of a scheme's brands, and nothing else. The scheme may be deleted."""

        def rewrite(current: Document | None) -> Document:
            if current is None or _is_marker(current):
                raise UnknownNamespace(namespace)
            return _with_summary(current, edit(current.get(brands.SUMMARY) or {}))

        key = self._key(namespace) if self._stored(namespace) else _deleted_key(namespace)
        try:
            json_objects.change(self._store, key, rewrite)
        finally:
            self._cache.pop(namespace, None)

    def delete(self, namespace: str) -> None:
        """Delete a scheme, and keep a copy for `deleted` to read."""
        if (stored := self._stored(namespace)) is None:
            raise UnknownNamespace(namespace)
        self._store.put(_deleted_key(namespace), stored.body)
        self._store.put(self._key(namespace), documents.dump(_marker(namespace, stored)))
        self._cache.pop(namespace, None)

    def deleted(self, namespace: str) -> Scheme | None:
        """Return a namespace's deleted scheme, which its records were last under, or None."""
        # A damaged scheme can be deleted, and must not block the next.
        with suppress(DamagedObject, ValueError):
            kept = json_objects.read(self._store, _deleted_key(namespace))
            if kept is None and self.can_hold(namespace):  # a replica may have the marker alone
                own = json_objects.read(self._store, self._key(namespace))
                kept = own if own and _is_marker(own) else None
            return _deleted_scheme(namespace, kept or {})
        return None

    def for_records(self, namespace: str) -> Scheme:
        """Return the scheme to write a namespace's records under, even if it has been deleted."""
        return self.find(namespace) or self.deleted(namespace) or self.get(namespace)

    def keep_deleted(self, scheme: Scheme) -> None:
        """Put a deleted scheme back from a backup, unless this store remembers one of its own."""
        body = documents.dump(
            self._own_members(scheme.namespace) | brands.without_brands(scheme).document
        )
        with suppress(LostRace):
            self._store.put_if(_deleted_key(scheme.namespace), body, None)

    def folders(self) -> Iterator[str]:
        """Yield every namespace that has an object, with a scheme or not. Each costs a listing."""
        after = ""
        while key := next(self._store.keys("", after), None):
            name, slash, _ = key.partition("/")
            after = max(key, name + "/\U0010ffff") if slash else key
            if slash and self.can_hold(unquote(name)):
                yield unquote(name)

    def has_records(self, namespace: str) -> bool:
        """Return True if any object is stored in the namespace."""
        return next(self._store.keys(key_segment(namespace) + "/"), None) is not None

    def can_hold(self, namespace: str) -> bool:
        """Return True if records under this name stay clear of schemes and our own objects."""
        return (
            0 < len(namespace) <= VALUE_BYTES
            and not CONTROL_CHARACTER.search(namespace)
            and not namespace.startswith("_")
            and namespace != self._folder.partition("/")[0]
        )

    def _with_editions(self, old: Scheme | None, namespace: str, document: Document) -> Document:
        """Add the former editions to a new document, and `surveyed`: whether it is audited."""
        has_records = self.has_records(namespace)
        if old is None or not old.names:
            return document | {"surveyed": not has_records}
        if not old.document.get("formatVersion"):
            document = {"surveyed": not has_records} | document
        elif "surveyed" in old.document:
            document = {"surveyed": old.is_audited} | document
        is_in_use = has_records or bool(old.rules) or self._may_change_a_scope(old, document)
        return edition.with_previous_edition(old, document, clock.timestamp(), is_in_use=is_in_use)

    def _may_change_a_scope(self, old: Scheme, document: Document) -> bool:
        """Return True if the edit changes folding, and an API key's prefix may need the old."""
        before, after = (
            {p.fold for p in s.key_types} for s in (old, Scheme.from_document(document))
        )
        return before != after and next(self._store.keys("_keys/"), None) is not None

    def _stored(self, namespace: str) -> Stored | None:
        """Return a scheme's object, or None if there is none or it is a deleted one's marker."""
        stored = self._store.get(self._key(namespace)) if self.can_hold(namespace) else None
        if stored and _KEPT.encode() in stored.body:
            with suppress(ValueError):
                return None if _is_marker(documents.load(stored.body)) else stored
        return stored

    def _readable(self, namespace: str) -> Scheme | None:
        try:
            return self.find(namespace)
        except DamagedObject:
            return None

    def _own_members(self, namespace: str) -> Document:
        return {"id": self._key(namespace).removesuffix(".json"), "formatVersion": FORMAT_VERSION}

    def _key(self, namespace: str) -> str:
        return f"{self._folder}/{key_segment(namespace)}.json"


def unwrapped(document: Document) -> Document:
    """Return a backup's scheme. An earlier release exports a deleted one as its marker."""
    if _is_marker(document):
        return (documents.members(document, _KEPT) or _without_marker(document)) | _DELETED
    return _without_marker(document)


def _scheme(namespace: str, document: Document) -> Scheme:
    scheme = Scheme.from_document(_without_marker(document))
    former = tuple([edition._replace(namespace=namespace) for edition in scheme.former])
    return scheme._replace(namespace=namespace, former=former)


def _with_summary(document: Document, summary: Document | None) -> Document:
    others = {name: value for name, value in document.items() if name != brands.SUMMARY}
    return others | {brands.SUMMARY: summary} if summary else others


def _deleted_key(namespace: str) -> str:
    return f"_schemes/{key_segment(namespace)}.json"


def _marker(namespace: str, stored: Stored) -> Document:
    """Return what stands for a deleted scheme. An earlier release sees one with no key types."""
    empty = {"formatVersion": FORMAT_VERSION, "namespace": namespace, "applicationIdentifiers": []}
    try:
        return empty | {_KEPT: _without_marker(documents.load(stored.body))}
    except ValueError:
        return empty | {_KEPT: None}


def _is_marker(document: Document) -> bool:
    return _KEPT in document and not document.get("applicationIdentifiers")


def _without_marker(document: Document) -> Document:
    """Drop the member that an earlier release carries over when it writes over a marker."""
    return {name: value for name, value in document.items() if name != _KEPT}


def _deleted_scheme(namespace: str, document: Document) -> Scheme | None:
    kept = documents.members(document, _KEPT) if _is_marker(document) else document
    return _scheme(namespace, kept | _DELETED) if kept else None
