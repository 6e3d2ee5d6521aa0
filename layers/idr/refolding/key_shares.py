"""A listing of a key type's records, kept in the store in shares that each fit in memory.

A key's share comes from its folded spelling, so all the spellings of one key are in the same share.
"""

import os
import zlib
from itertools import islice

from idr.domain import Identifier, documents
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.registry import Registry
from idr.repositories import json_objects

SHARES = 256
LISTED_AT_ONCE = 100_000


class KeyShares:
    """The shares of one listing, under an object key prefix of their own."""

    def __init__(self, registry: Registry, part: ApplicationIdentifier, prefix: str) -> None:
        self._registry, self._store = registry, registry.store
        self._part = part
        self._prefix = prefix

    def add(self, folder: str, after: str) -> str:
        """Add the next records of a folder. Return the key to go on after, or "" at its end."""
        listed = list(islice(self._registry.records.identifiers(folder, after), LISTED_AT_ONCE))
        shares: dict[int, list[str]] = {}
        for _, identifier in listed:
            folded = folding.canonical(self._part, identifier.key).encode(errors="replace")
            shares.setdefault(zlib.crc32(folded) % SHARES, []).append(identifier.object_key)
        name = os.urandom(8).hex()  # so that a step which runs twice overwrites nothing

        def put(share: int) -> None:
            self._store.put(
                f"{self._prefix}{share}/{name}", documents.dump({"keys": shares[share]})
            )

        self._store.map(put, list(shares))
        return listed[-1][0] if len(listed) == LISTED_AT_ONCE else ""

    def read(self, share: int) -> list[Identifier]:
        """Return the records in one share."""
        names = list(self._store.keys(f"{self._prefix}{share}/"))
        pages = self._store.map(lambda name: json_objects.read(self._store, name) or {}, names)
        keys = sorted({key for page in pages for key in page.get("keys", ())})
        return list(filter(None, map(Identifier.from_object_key, keys)))
