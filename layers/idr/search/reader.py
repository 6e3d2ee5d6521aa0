"""Reading a catalogue while refreshes replace its files."""

import math
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from idr.errors import StorageError
from idr.registry import Registry
from idr.search import manifest, refresh, shard_cache, shards
from idr.search.manifest import Contents
from idr.search.shards import Opened

T = TypeVar("T")

SMALL = 5000  # records: five requests to list on S3
SMALL_EMBEDDED = 20_000
_REQUEST_SECONDS = 8.0
_ATTEMPTS = 5


def is_small(registry: Registry, listed: Contents) -> bool:
    return listed.objects <= (SMALL if registry.settings.s3.bucket else SMALL_EMBEDDED)


def for_a_request(registry: Registry, namespace: str, read: Callable[[Contents], T]) -> T:
    """A small catalogue is refreshed first. One that has gaps is added to, whatever its size."""
    give_up = time.monotonic() + _REQUEST_SECONDS
    for _ in range(_ATTEMPTS):
        listed = manifest.read(registry.store, namespace)
        if is_small(registry, listed):
            listed = refresh.refresh(registry, namespace, give_up - time.monotonic())
        elif not listed.as_of:
            listed = refresh.refresh(registry, namespace, give_up - time.monotonic(), since="")
        try:
            return read(listed)
        except shard_cache.Missing as error:
            _forget_missing(registry, namespace, error.file)
    raise StorageError("The catalogue is changing too fast to be read. Try again.")


def whole(registry: Registry, namespace: str, seconds: float = math.inf) -> Contents:
    """Refreshed for as long as there is time, and with no range that has never been read."""
    listed = refresh.refresh(registry, namespace, seconds)
    if not listed.as_of:
        raise StorageError(f"The catalogue of {namespace} is still being built. Try again later.")
    return listed


def through(
    registry: Registry, listed: Contents, read: Callable[[Opened, str], list[T]]
) -> Iterator[T]:
    """What `read` finds in each volume in turn. It is given the condition for the rows to read."""
    after, namespace = "", listed.namespace
    while after != manifest.END:
        volume = next(volume for volume in listed.volumes if volume.until > after)
        found: list[T] = []
        try:
            if volume.file:
                with shards.opened(registry.store, namespace, volume) as file:
                    found = read(file, file.between(after, volume.until))
        except shard_cache.Missing as error:
            refresh.forget(registry, namespace, error.file)
            listed = refresh.refresh(registry, namespace, since="")
            continue
        yield from found
        after = volume.until


def _forget_missing(registry: Registry, namespace: str, file: str) -> None:
    """Where one file has gone, others may have."""
    folder = manifest.folder(namespace)
    files = manifest.read(registry.store, namespace).files
    held = {key.removeprefix(folder) for key in registry.store.keys(folder)}
    for gone in {file, *(files.keys() - held)}:
        refresh.forget(registry, namespace, gone)
