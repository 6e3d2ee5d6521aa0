"""A store for dry runs: it reads from another, and forgets what is written."""

from collections.abc import Callable, Iterator, Sequence

from idr.stores import R, Store, Stored, T


class DryStore:
    def __init__(self, store: Store) -> None:
        self._store = store

    def get(self, key: str) -> Stored | None:
        return self._store.get(key)

    def put(self, key: str, body: bytes) -> None:
        pass

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        pass

    def delete(self, key: str) -> None:
        pass

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        return self._store.keys(prefix, after)

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        return self._store.map(work, items)
