"""A store for a dry run, whose writes only it can read back."""

from idr.stores import Store, Stored
from idr.stores.deferred import DeferredStore


class OverlayStore(DeferredStore):
    """A `Store` that keeps what is put in memory, over another that it never changes."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._written: dict[str, Stored] = {}

    def get(self, key: str) -> Stored | None:
        return self._written.get(key) or self._store.get(key)

    def put(self, key: str, body: bytes) -> None:
        self._written[key] = Stored(body, "unstored")

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        self.put(key, body)
