"""Object stores: the one place where bytes are read and written.

`Store` is the interface. `s3` and `sqlite` implement it, and `deferred`, `read_once` and
`read_only` wrap another store. The modules whose names start with `s3_` are the parts of `s3`.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Stored(NamedTuple):
    """An object's bytes, and the ETag that `put_if` needs to replace them."""

    body: bytes
    etag: str


class LostRace(Exception):
    """A put's condition did not hold. The put that won may have been an earlier try of our own."""


class Store(Protocol):
    """Bytes by object key. Every method raises `StorageError` when the store cannot answer.

    A store may also have `etags(prefix, after)`, which lists keys with their ETags. Without it,
    refreshing the search index reads every record.
    """

    def get(self, key: str) -> Stored | None:
        """Return the object, or None if there is none."""

    def put(self, key: str, body: bytes) -> None:
        """Create or overwrite an object."""

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        """Put if the object has this ETag or, given None, is absent. Else raise `LostRace`."""

    def delete(self, key: str) -> None:
        """Remove an object, if there is one."""

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        """Yield the keys under a prefix that follow `after`, in the order of their UTF-8 bytes.

        They are fetched as they are needed.
        """

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Run independent pieces of work in the way that is fastest on this store."""
