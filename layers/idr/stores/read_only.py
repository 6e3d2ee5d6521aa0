"""A store that refuses every write, for a resolver on a replica."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from idr import scratch
from idr.errors import ReadOnly
from idr.stores import R, Store, Stored, T

# A search refreshes its index as it reads, so that index cannot be the one in the store.
_KEPT_APART = "_catalogue/"


class ReadOnlyStore:
    """A `Store` that raises `ReadOnly` for a write. Search indexes go to a temporary file."""

    def __init__(self, store: Store, primary_url: str = "") -> None:
        self._store = store
        self._primary_url = primary_url

    def __getattr__(self, name: str) -> Any:
        if name != "etags":  # which not every store has
            raise AttributeError(name)
        return getattr(self._store, name)

    def get(self, key: str) -> Stored | None:
        return self._reading(key).get(key)

    def put(self, key: str, body: bytes) -> None:
        self._writing(key).put(key, body)

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        self._writing(key).put_if(key, body, etag)

    def delete(self, key: str) -> None:
        self._writing(key).delete(key)

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        return self._reading(prefix).keys(prefix, after)

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        return self._store.map(work, items)

    def _reading(self, key: str) -> Store:
        return self._temporary if key.startswith(_KEPT_APART) else self._store

    def _writing(self, key: str) -> Store:
        if not key.startswith(_KEPT_APART):
            raise ReadOnly(self._primary_url)
        return self._temporary

    @cached_property
    def _temporary(self) -> Store:
        from idr.stores.sqlite import SqliteStore

        return SqliteStore(scratch.folder("read-only") / os.urandom(8).hex())
