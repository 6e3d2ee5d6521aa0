"""A store for one request, which reads no object twice."""

from idr.stores import Store, Stored
from idr.stores.deferred import DeferredStore


class ReadOnceStore(DeferredStore):
    """A `Store` that remembers every object that it reads, and drops every write."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._read: dict[str, Stored | None] = {}

    def get(self, key: str) -> Stored | None:
        if key not in self._read:
            self._read[key] = self._store.get(key)
        return self._read[key]
