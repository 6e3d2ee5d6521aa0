"""Counters: where minting has got to in each range of numbers.

A counter saves work, and keeps racing requests apart. Whether a number is free is decided by the
create-only write of its record.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

from idr.domain import Document, Identifier, documents
from idr.domain.identifiers.identifier import key_segment
from idr.repositories import json_objects
from idr.stores import Store

LARGEST = 10**15  # JavaScript counts exactly to here
MOST_DIGITS = 20

_FOLDER = "_counters/"


class Counter(NamedTuple):
    """The next number of one range. `stem` is what its keys have before the number, as stored."""

    namespace: str
    ai: str
    stem: str
    next: int = 0  # 0 until it is first used
    digits: int = 0  # to which a number is padded
    is_restored: bool = False  # it came from a backup, and has not been used since
    # The latest blocks that were taken: who took each, where it starts, and where it stops.
    blocks: tuple[tuple[str, int, int], ...] = ()

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a counter from its JSON. Raises `ValueError` if that is damaged."""
        text, number = documents.text, documents.number
        blocks = documents.objects(document, "blocks")
        counter = cls(
            namespace=text(document, "namespace"),
            ai=text(document, "identificationKeyType"),
            stem=text(document, "stem"),
            next=number(document, "next"),
            digits=number(document, "digits"),
            is_restored=document.get("restored") is True,
            blocks=tuple((text(b, "by"), number(b, "start"), number(b, "stop")) for b in blocks),
        )
        if not (0 <= counter.next <= LARGEST and 0 <= counter.digits <= MOST_DIGITS):
            raise ValueError("next or digits is out of range")
        return counter

    def to_document(self) -> Document:
        """Return the counter as it is stored."""
        return {
            "formatVersion": documents.FORMAT_VERSION,
            "namespace": self.namespace,
            "identificationKeyType": self.ai,
            "stem": self.stem,
            "next": self.next,
            "digits": self.digits,
            "restored": self.is_restored,
            "blocks": [{"by": by, "start": start, "stop": stop} for by, start, stop in self.blocks],
        }

    @property
    def any_key(self) -> Identifier:
        """A stand-in for the range's keys. A scope that covers it covers them all."""
        return Identifier(self.namespace, self.ai, self.stem + "*")


def change(store: Store, unused: Counter, edit: Callable[[Counter], Counter]) -> Counter:
    """Store an edit of a counter. `unused` names it, and stands for it if it is not stored."""
    key = _FOLDER + unused.any_key.object_key

    def edited(stored: Document | None) -> Document:
        counter = json_objects.built(key, stored, Counter.from_document) if stored else unused
        return edit(counter).to_document()

    return Counter.from_document(json_objects.change(store, key, edited))


def object_keys(store: Store, namespace: str) -> Iterator[str]:
    """Yield the object key of each counter of a namespace."""
    return store.keys(f"{_FOLDER}{key_segment(namespace)}/")
