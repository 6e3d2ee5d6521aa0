"""Lists the records that a namespace holds now, each with its ETag."""

from collections.abc import Iterator
from itertools import islice

from idr.domain import Identifier
from idr.domain.identifiers.identifier import key_segment
from idr.stores import Store

KeyAndEtag = tuple[str, str]  # an object key and its ETag


class Listing:
    """One pass over the object keys of a namespace's records, which can look ahead."""

    def __init__(self, store: Store, namespace: str, after: str) -> None:
        listed = _etags(store, key_segment(namespace) + "/", after)
        self._rest = (item for item in listed if _is_a_record(store, item[0]))
        self._ahead: list[KeyAndEtag] = []

    def peek(self, until: str, most: int) -> list[KeyAndEtag]:
        """Return up to `most` of the next records, none beyond `until`, without passing them."""
        ahead = self._ahead
        while len(ahead) < most and not (ahead and ahead[-1][0] > until):
            if not (more := list(islice(self._rest, 100))):
                break
            ahead += more
        return [item for item in ahead[:most] if item[0] <= until]

    def skip(self, count: int) -> None:
        """Pass over records that `peek` has returned."""
        del self._ahead[:count]


def _etags(store: Store, prefix: str, after: str) -> Iterator[KeyAndEtag]:
    try:
        listed: Iterator[KeyAndEtag] = store.etags(prefix, after)  # type: ignore[attr-defined]
    except AttributeError:  # a program's own store need not have it
        return _by_reading(store, store.keys(prefix, after))
    return listed


def _by_reading(store: Store, keys: Iterator[str]) -> Iterator[KeyAndEtag]:
    """Yield each key with its ETag by reading the object, for a store that cannot list ETags."""
    while batch := list(islice(keys, 100)):
        objects = zip(batch, store.map(store.get, batch), strict=True)
        yield from ((key, stored.etag) for key, stored in objects if stored)


def _is_a_record(store: Store, key: str) -> bool:
    if "%" not in key and "\\" not in key and "/." not in key:
        slashes = key.count("/")
        return key.endswith(".json") and slashes >= 2 and slashes % 2 == 0
    identifier = Identifier.from_object_key(key)
    if identifier is None:
        return False
    # An unescaped key is superseded once its record has been written under the right one.
    right = identifier.object_key
    return key == right or next(store.keys(right), None) != right
