"""A store that reads from another, and only reports what would be written."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any

from idr.stores import R, Store, Stored, T

Write = tuple[str, tuple[Any, ...]]  # a method of `Store`, and its arguments


class DeferredStore:
    """A `Store` that hands each write to `on_write` in place of making it.

    A key in `known_absent` is answered as missing, without a read.
    """

    def __init__(
        self,
        store: Store,
        on_write: Callable[[Write], None] = lambda _: None,
        known_absent: Container[str] = (),
    ) -> None:
        self._store = store
        self._on_write = on_write
        self._known_absent = known_absent

    def get(self, key: str) -> Stored | None:
        return None if key in self._known_absent else self._store.get(key)

    def put(self, key: str, body: bytes) -> None:
        self._on_write(("put", (key, body)))

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        self._on_write(("put_if", (key, body, etag)))

    def delete(self, key: str) -> None:
        self._on_write(("delete", (key,)))

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        return self._store.keys(prefix, after)

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        return self._store.map(work, items)
