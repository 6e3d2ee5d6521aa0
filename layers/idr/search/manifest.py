"""A namespace's list of volumes: `_catalogue/{namespace}/contents.json`.

It is the only object of a catalogue that is ever overwritten, and only conditionally.
"""

from contextlib import suppress
from typing import NamedTuple

from idr.domain import documents
from idr.domain.identifiers.identifier import key_segment
from idr.stores import Store

# Raise it when a volume's tables or its folding change. Catalogues are then built anew.
_EDITION = 2
END = "\U0010ffff"  # after every key


class Shard(NamedTuple):
    """The records whose object keys are over `after`, up to and with `until`."""

    after: str = ""
    until: str = END
    file: str = ""  # it may hold more than this range
    size: int = 0
    objects: int = 0
    digest: str = ""  # of the listing that it was made from
    as_of: str = ""  # empty if the range has never been read
    due: str = ""  # when time alone will change an entry


class Manifest(NamedTuple):
    namespace: str
    shards: tuple[Shard, ...] = (Shard(),)
    etag: str | None = None

    @property
    def as_of(self) -> str:
        """Every write before this moment is in it. Empty until the whole has been read once."""
        return min(shard.as_of for shard in self.shards)

    @property
    def objects(self) -> int:
        return sum(shard.objects for shard in self.shards)

    @property
    def files(self) -> dict[str, int]:
        """Their sizes, by name."""
        return {shard.file: shard.size for shard in self.shards if shard.file}

    def without(self, file: str) -> "Manifest":
        """As if the ranges in a file had never been read."""
        shards = (Shard(s.after, s.until) if s.file == file else s for s in self.shards)
        return self._replace(shards=tuple(shards))


def read(store: Store, namespace: str) -> Manifest:
    """What is missing, damaged or of another edition is an empty catalogue."""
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
    """Raises `LostRace` if they have been written since they were read."""
    document = {"edition": _EDITION, "volumes": [shard._asdict() for shard in manifest.shards]}
    store.put_if(key(manifest.namespace), documents.dump(document), manifest.etag)


def folder(namespace: str) -> str:
    return f"_catalogue/{key_segment(namespace)}/"


def key(namespace: str) -> str:
    return folder(namespace) + "contents.json"


def _is_valid(shards: tuple[Shard, ...]) -> bool:
    types = list(map(type, Shard()))
    is_joined = ["", *(s.until for s in shards)] == [*(s.after for s in shards), END]
    return is_joined and all(list(map(type, shard)) == types for shard in shards)
