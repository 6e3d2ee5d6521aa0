"""Reads a search index, although a refresh may be replacing its files meanwhile."""

import math
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from idr.errors import StorageError
from idr.registry import Registry
from idr.search import manifest, refresh, shard_cache, shards
from idr.search.manifest import Manifest
from idr.search.shards import ShardFile

T = TypeVar("T")

SMALL = 5000  # records: five requests to list on S3
SMALL_EMBEDDED = 20_000
_REQUEST_SECONDS = 8.0
_ATTEMPTS = 5


def is_small(registry: Registry, index: Manifest) -> bool:
    """Return True if the namespace has so few records that a request can refresh its index."""
    return index.objects <= (SMALL if registry.settings.s3.bucket else SMALL_EMBEDDED)


def for_a_request(registry: Registry, namespace: str, read: Callable[[Manifest], T]) -> T:
    """Refresh the index as far as a request has time to, and return `read` of its manifest.

    A small index is refreshed. A large one only has its unread ranges filled in. If a shard's file
    has gone, `read` is called again.
    """
    give_up = time.monotonic() + _REQUEST_SECONDS
    for _ in range(_ATTEMPTS):
        index = manifest.read(registry.store, namespace)
        if is_small(registry, index):
            index = refresh.refresh(registry, namespace, give_up - time.monotonic())
        elif not index.as_of:
            index = refresh.refresh(registry, namespace, give_up - time.monotonic(), since="")
        try:
            return read(index)
        except shard_cache.Missing as error:
            _forget_missing(registry, namespace, error.file)
    raise StorageError("The catalogue is changing too fast to be read. Try again.")


def refresh_fully(registry: Registry, namespace: str, seconds: float = math.inf) -> Manifest:
    """Refresh the index for up to `seconds`, and fail if any range has still never been read."""
    index = refresh.refresh(registry, namespace, seconds)
    if not index.as_of:
        raise StorageError(f"The catalogue of {namespace} is still being built. Try again later.")
    return index


def scan_shards(
    registry: Registry, index: Manifest, read: Callable[[ShardFile, str], list[T]]
) -> Iterator[T]:
    """Yield what `read` finds in each shard, in the order of object keys.

    `read` gets the open file, and the SQL condition for the rows that it is to read. If a file has
    gone, its range is indexed again and the scan goes on from there.
    """
    after, namespace = "", index.namespace
    while after != manifest.END:
        shard = next(shard for shard in index.shards if shard.until > after)
        found: list[T] = []
        try:
            if shard.file:
                with shards.open_shard(registry.store, namespace, shard) as file:
                    found = read(file, file.between(after, shard.until))
        except shard_cache.Missing as error:
            refresh.forget(registry, namespace, error.file)
            index = refresh.refresh(registry, namespace, since="")
            continue
        yield from found
        after = shard.until


def _forget_missing(registry: Registry, namespace: str, file: str) -> None:
    """Mark as unread the range of a file that has gone, and of any others that have."""
    folder = manifest.folder(namespace)
    files = manifest.read(registry.store, namespace).files
    stored = {key.removeprefix(folder) for key in registry.store.keys(folder)}
    for gone in {file, *(files.keys() - stored)}:
        refresh.forget(registry, namespace, gone)
