"""A recall: a notice for a product, or for some of its lots or serial numbers."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple, Self

from idr import limits
from idr.domain import documents
from idr.domain.documents import Document
from idr.errors import InvalidInput

_VALUES_NAMED = 10


class Recall(NamedTuple):
    """An open recall, as its product's record has it. With no lots or serials, it is of all."""

    id: str
    target: str  # the notice, for any language that `targets` lacks
    targets: Mapping[str, str] = MappingProxyType({})  # by language
    lots: tuple[str, ...] = ()
    serials: tuple[str, ...] = ()
    at: str = ""

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a recall from an item of `recalls`. Raises `ValueError` if that is damaged."""
        text, texts = documents.text, documents.texts
        if not (text(document, "id") and text(document, "targetUrl")):
            raise ValueError("a recall has no id or no targetUrl")
        targets = documents.members(document, "targets")
        return cls(
            id=document["id"],
            target=document["targetUrl"],
            targets={tag: url for tag in targets if (url := text(targets, tag))},
            lots=texts(document, "lots"),
            serials=texts(document, "serials"),
            at=text(document, "at"),
        )

    def to_document(self) -> Document:
        """Return the recall as it is stored."""
        return {
            "id": self.id,
            "targetUrl": self.target,
            "targets": dict(self.targets),
            "lots": list(self.lots),
            "serials": list(self.serials),
            "at": self.at,
        }

    @property
    def subject(self) -> str:
        """What is recalled, in a few words, such as "lot L1, lot L2"."""
        names = [
            *(f"lot {lot}" for lot in self.lots),
            *(f"serial number {s}" for s in self.serials),
        ]
        more = " and others" * (len(names) > _VALUES_NAMED)
        return ", ".join(names[:_VALUES_NAMED]) + more or "the whole product"

    @property
    def urls(self) -> list[str]:
        """The notice's URL in each language."""
        return [self.target, *self.targets.values()]


def recalls_in(document: Document) -> tuple[Recall, ...]:
    """Return the recalls of a document. Raises `ValueError` if it lists anything else."""
    return tuple(map(Recall.from_document, documents.objects(document, "recalls")))


def check_size(recalls: Iterable[Recall]) -> None:
    """Refuse more than a record may hold, since every scan of the product reads them all."""
    if len(documents.dump([recall.to_document() for recall in recalls])) > limits.RECALL_BYTES:
        limit = f"{limits.RECALL_BYTES // 1024} kB for the open recalls of a product"
        raise InvalidInput.at("recalls", f"would pass the limit of {limit}. Recall whole lots")


def joined(ours: Iterable[Recall], theirs: Iterable[Recall]) -> tuple[Recall, ...]:
    """Return both lists as one, oldest first. Of two states of a recall, `theirs` is kept."""
    by_id = {recall.id: recall for recall in (*ours, *theirs)}
    return tuple(sorted(by_id.values(), key=lambda recall: recall.at))
