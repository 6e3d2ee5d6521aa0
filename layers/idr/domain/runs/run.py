"""A production run: serial numbers for one lot of a product."""

import hashlib
import re
from collections.abc import Mapping
from typing import NamedTuple, Self, cast, get_args

from idr import limits
from idr.domain import documents
from idr.domain.documents import Document
from idr.domain.identifiers.identifier import Identifier, Pair, parse_qualifier_path
from idr.domain.records.record import identifiers_in
from idr.domain.runs import serials
from idr.errors import InvalidInput

_ID = re.compile("[0-9a-f]{24}")
_SEED = re.compile("[0-9A-Za-z]{1,64}")


class Run(NamedTuple):
    """A run as it is stored, which never changes. Its serials have no records."""

    id: str
    product: Identifier  # where its record is stored
    key_type: str  # the product's `ai`, as it is printed
    key: str  # as it is printed
    lot: tuple[Pair, ...]  # its `ai` and its value, or nothing if the key type has no lots
    serial_ai: str
    size: int
    order: serials.Order
    seed: str  # a secret, if the order is random
    attributes: Mapping[str, str]  # the data attributes that each code has in its query
    created_at: str
    by: Document

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a run from its JSON. Raises `ValueError` if that is damaged."""
        text, members = documents.text, documents.members
        (product,) = identifiers_in(document, "product")
        attributes, by = members(document, "attributes"), members(document, "by")
        try:
            lot = tuple(parse_qualifier_path(text(document, "qualifierPath")))
        except InvalidInput as error:
            raise ValueError(str(error)) from None
        run = cls(
            id=text(document, "id"),
            product=product,
            key_type=text(document, "identificationKeyType") or product.ai,
            key=text(document, "identificationKey"),
            lot=lot,
            serial_ai=text(document, "serialQualifier"),
            size=documents.number(document, "count"),
            order=cast(serials.Order, text(document, "serials")),
            seed=text(document, "seed"),
            attributes={name: text(attributes, name) for name in attributes},
            created_at=text(document, "createdAt"),
            by={name: text(by, name) for name in ("id", "name")},
        )
        if not (is_id(run.id) and run.id.startswith(id_start(product))):
            raise ValueError("its id is not one of its product's")
        if not (_SEED.fullmatch(run.seed) and run.order in get_args(serials.Order)):
            raise ValueError("its seed or its kind of serials is not valid")
        if not 1 <= run.size <= limits.SERIALS_PER_RUN:
            raise ValueError("its count is out of range")
        return run

    def to_document(self) -> Document:
        """Return the run as it is stored."""
        return {
            "formatVersion": documents.FORMAT_VERSION,
            "id": self.id,
            "product": self.product.object_key,
            **self.product._replace(ai=self.key_type, qualifiers=self.lot).to_members(self.key),
            "serialQualifier": self.serial_ai,
            "count": self.size,
            "serials": self.order,
            "seed": self.seed,
            "attributes": dict(self.attributes),
            "createdAt": self.created_at,
            "by": self.by,
        }

    def serial(self, number: int) -> str:
        """Return the serial in this place of the run, from 1."""
        return serials.serial(self.order, self.seed, number, self.size)

    def code(self, number: int) -> Identifier:
        """Return the identifier in this place of the run, as it is printed."""
        qualifiers = (*self.lot, (self.serial_ai, self.serial(number)))
        return self.product._replace(ai=self.key_type, key=self.key, qualifiers=qualifiers)


def id_start(product: Identifier) -> str:
    """Return what the ids of a product's runs start with, so that a listing finds them."""
    return hashlib.sha256(product.object_key.encode(errors="replace")).hexdigest()[:8]


def new_id(product: Identifier, milliseconds: int, random: str) -> str:
    """Return an id for a run that is made at this Unix time. A product's sort newest first."""
    return f"{id_start(product)}{16**11 - milliseconds:011x}{random}"[:24]


def age(run_id: str) -> str:
    """Return the part of an id that sorts the runs of any product, newest first."""
    return run_id[8:]


def is_id(text: str) -> bool:
    """Return True if the text has the form of a run's id, which is also a job's."""
    return _ID.fullmatch(text) is not None
