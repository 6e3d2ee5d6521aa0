"""`Idempotency-Key`: what lets a request that is sent again go on from where it got to."""

import hashlib
from collections.abc import Callable

from idr.domain import Caller, Document, documents
from idr.errors import Fault, InvalidInput, ReusedKey
from idr.repositories import json_objects
from idr.stores import Store

_HEADER = "Idempotency-Key"
_LONGEST_KEY = 255


class Progress:
    """What a request has done so far. Every request of one caller with one key shares it.

    It is stored beside the jobs, and expires as they do. With no key, it is only in memory.
    """

    def __init__(self, store: Store, caller: Caller, key: str | None, request: object) -> None:
        if key and len(key) > _LONGEST_KEY:
            raise InvalidInput.at(_HEADER, f"is over the limit of {_LONGEST_KEY} characters")
        self._store = store
        self._object_key = key and f"_imports/requests/{_digest([caller.id, key])}.json"
        self._new = {"formatVersion": documents.FORMAT_VERSION, "request": _digest(request)}
        stored = json_objects.read(store, self._object_key) if self._object_key else None
        self.document = self._checked(stored)

    def change(self, edit: Callable[[Document], Document]) -> None:
        """Store an edit of the document. It is applied again if another request wrote first."""
        if self._object_key:
            self.document = json_objects.change(
                self._store, self._object_key, lambda stored: edit(self._checked(stored))
            )
        else:
            self.document = edit(self.document)

    def settle(self, **members: object) -> None:
        """Store each of these members, unless it has a value already."""
        self.change(lambda stored: members | stored)

    def _checked(self, stored: Document | None) -> Document:
        if stored and stored.get("request") != self._new["request"]:
            raise ReusedKey([Fault(_HEADER, "came before, with another request")])
        return stored or self._new


def _digest(value: object) -> str:
    return hashlib.sha256(documents.dump(value)).hexdigest()
