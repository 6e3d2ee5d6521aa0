"""A namespace's list of volumes: `_catalogue/{namespace}/contents.json`.

It is the only object of a catalogue that is ever overwritten, and only conditionally.
"""

from typing import NamedTuple

from idr.domain import documents
from idr.domain.identifiers.identifier import key_segment
from idr.stores import Store

# Raise it when a volume's tables or its folding change. Catalogues are then built anew.
_EDITION = 2
END = "\U0010ffff"  # after every key


class Volume(NamedTuple):
    """The records whose object keys are over `after`, up to and with `until`."""

    after: str = ""
    until: str = END
    file: str = ""  # it may hold more than this range
    size: int = 0
    objects: int = 0
    digest: str = ""  # of the listing that it was made from
    as_of: str = ""  # empty if the range has never been read
    due: str = ""  # when time alone will change an entry


class Contents(NamedTuple):
    namespace: str
    volumes: tuple[Volume, ...] = (Volume(),)
    etag: str | None = None

    @property
    def as_of(self) -> str:
        """Every write before this moment is in it. Empty until the whole has been read once."""
        return min(volume.as_of for volume in self.volumes)

    @property
    def objects(self) -> int:
        return sum(volume.objects for volume in self.volumes)

    @property
    def files(self) -> dict[str, int]:
        """Their sizes, by name."""
        return {volume.file: volume.size for volume in self.volumes if volume.file}

    def without(self, file: str) -> "Contents":
        """As if the ranges in a file had never been read."""
        volumes = (Volume(v.after, v.until) if v.file == file else v for v in self.volumes)
        return self._replace(volumes=tuple(volumes))


def read(store: Store, namespace: str) -> Contents:
    """What is missing, damaged or of another edition is an empty catalogue."""
    stored = store.get(key(namespace))
    if stored is None:
        return Contents(namespace)
    try:
        document = documents.load(stored.body)
        volumes = tuple(Volume(**volume) for volume in documents.objects(document, "volumes"))
    except (ValueError, TypeError):
        return Contents(namespace, etag=stored.etag)
    if document.get("edition") != _EDITION or not _is_whole(volumes):
        return Contents(namespace, etag=stored.etag)
    return Contents(namespace, volumes, stored.etag)


def write(store: Store, contents: Contents) -> None:
    """Raises `LostRace` if they have been written since they were read."""
    document = {"edition": _EDITION, "volumes": [volume._asdict() for volume in contents.volumes]}
    store.put_if(key(contents.namespace), documents.dump(document), contents.etag)


def folder(namespace: str) -> str:
    return f"_catalogue/{key_segment(namespace)}/"


def key(namespace: str) -> str:
    return folder(namespace) + "contents.json"


def _is_whole(volumes: tuple[Volume, ...]) -> bool:
    types = list(map(type, Volume()))
    is_joined = ["", *(v.until for v in volumes)] == [*(v.after for v in volumes), END]
    return is_joined and all(list(map(type, volume)) == types for volume in volumes)
