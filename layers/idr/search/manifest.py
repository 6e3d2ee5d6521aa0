"""The list of a namespace's shards, stored at `_catalogue/{namespace}/contents.json`.

It is the only object of a search index that is ever overwritten, and only conditionally.
"""

from contextlib import suppress
from typing import NamedTuple

from idr.domain import documents
from idr.domain.identifiers.identifier import key_segment
from idr.stores import Store

# Raise it when what a shard holds, or `text.for_search`, changes. Every index is then built again.
_EDITION = 5
END = "\U0010ffff"  # after every key


class Shard(NamedTuple):
    """The part of the index for object keys above `after`, up to and including `until`.

    It is stored by its field names.
    """

    after: str = ""
    until: str = END
    file: str = ""  # it may hold more than this range
    size: int = 0
    objects: int = 0
    digest: str = ""  # a hash of the object keys and ETags that it was made from
    as_of: str = ""  # empty if the range has never been read
    due: str = ""  # when time alone will change an entry


class Manifest(NamedTuple):
    """The shards of one namespace's search index, in order. Together they cover every key."""

    namespace: str
    shards: tuple[Shard, ...] = (Shard(),)
    etag: str | None = None

    @property
    def as_of(self) -> str:
        """The moment before which every write is indexed. Empty while any range is unread."""
        return min(shard.as_of for shard in self.shards)

    @property
    def objects(self) -> int:
        return sum(shard.objects for shard in self.shards)

    @property
    def files(self) -> dict[str, int]:
        """The size of each shard's file, by its name."""
        return {shard.file: shard.size for shard in self.shards if shard.file}

    def without(self, file: str) -> "Manifest":
        """Return the manifest as if the ranges in a file had never been read."""
        shards = (Shard(s.after, s.until) if s.file == file else s for s in self.shards)
        return self._replace(shards=tuple(shards))


def read(store: Store, namespace: str) -> Manifest:
    """Read a namespace's manifest. One that is missing, damaged or of another format is empty."""
    stored = store.get(key(namespace))
    if stored is None:
        return Manifest(namespace)
    with suppress(ValueError, TypeError):
        document = documents.load(stored.body)
        shards = tuple(Shard(**shard) for shard in documents.objects(document, "volumes"))
        if document.get("edition") == _EDITION and _is_valid(shards):
            return Manifest(namespace, shards, stored.etag)
    return Manifest(namespace, etag=stored.etag)


def write(store: Store, manifest: Manifest) -> None:
    """Store the manifest. Raise `LostRace` if another was stored since it was read."""
    document = {"edition": _EDITION, "volumes": [shard._asdict() for shard in manifest.shards]}
    store.put_if(key(manifest.namespace), documents.dump(document), manifest.etag)


def folder(namespace: str) -> str:
    """Return the prefix of the object keys of a namespace's search index."""
    return f"_catalogue/{key_segment(namespace)}/"


def key(namespace: str) -> str:
    """Return the object key of a namespace's manifest."""
    return folder(namespace) + "contents.json"


def _is_valid(shards: tuple[Shard, ...]) -> bool:
    """Return True if the ranges cover every key with no gap, and each field has its type."""
    types = list(map(type, Shard()))
    is_joined = ["", *(s.until for s in shards)] == [*(s.after for s in shards), END]
    return is_joined and all(list(map(type, shard)) == types for shard in shards)
