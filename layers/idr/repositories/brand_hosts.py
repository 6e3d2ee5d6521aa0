"""Brands, whole, at `_brands/{host}.json`. That object key is what gives a host to one brand.

A scan reads one only to learn whether a host that its scheme does not know is a brand's. One that
is removed leaves a marker, since a copy of the bucket may not carry a delete.
"""

import hashlib
import re
import time
from collections.abc import Callable, Iterator

from idr.domain import Document
from idr.domain.brands import Brand
from idr.repositories import json_objects
from idr.stores import Store

FOLDER = "_brands/"
_HOST = re.compile(
    r"(?=.{4,240}$)([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z]([a-z0-9-]{0,61}[a-z0-9])"
)
_OF_AWS = (".amazonaws.com", ".cloudfront.net", ".on.aws")
_MOST_CACHED = 1000


class BrandHosts:
    """The brands in a store, with a cache that only `cached` reads."""

    def __init__(self, store: Store, cache_seconds: int) -> None:
        self._store = store
        self._cache_seconds = cache_seconds
        self._cache: dict[str, tuple[float, tuple[str, Brand] | None]] = {}

    def __contains__(self, host: str) -> bool:
        """Whether the host has or had a brand."""
        return can_have_a_brand(host) and self._store.get(_key(host)) is not None

    def find(self, host: str) -> Document | None:
        """Return the brand that has a host, or None."""
        stored = json_objects.read(self._store, _key(host)) if can_have_a_brand(host) else None
        return stored if stored and "removedAt" not in stored else None

    def cached(self, host: str) -> tuple[str, Brand] | None:
        """Return the namespace of a host's brand, and what its pages show, or None."""
        expires, known = self._cache.get(host, (0.0, None))
        if time.monotonic() >= expires:
            stored = self.find(host)
            known = (stored["namespace"], shown(stored)) if stored else None
            if len(self._cache) >= _MOST_CACHED:  # anyone can make up names
                self._cache.clear()
            self._cache[host] = (time.monotonic() + self._cache_seconds, known)
        return known

    def hosts(self) -> Iterator[str]:
        """Yield every host that has or had a brand."""
        return (key.removeprefix(FOLDER)[: -len(".json")] for key in self._store.keys(FOLDER))

    def change(self, host: str, edit: Callable[[Document | None], Document]) -> Document:
        """Store an edit of a host's object, which may be a marker."""
        try:
            return json_objects.change(self._store, _key(host), edit)
        finally:
            self._cache.pop(host, None)


def can_have_a_brand(host: str) -> bool:
    """Return True for a domain name in small letters that an organisation could keep."""
    return _HOST.fullmatch(host) is not None and not host.endswith(_OF_AWS)


def shown(brand: Document) -> Brand:
    """Return what a stored brand's pages show."""
    logo = brand["logo"] and hashlib.sha256(brand["logo"].encode()).hexdigest()[:16]
    return Brand(brand["host"], brand["name"], brand["colour"], brand["contact"], logo)


def _key(host: str) -> str:
    return f"{FOLDER}{host}.json"
