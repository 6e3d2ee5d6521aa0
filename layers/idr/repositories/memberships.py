"""Memberships: the grants of people who sign in.

One object under `_members/` has all those of one email address, subject or group. One that is
removed stays as a marker, so that no backup brings it back.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator

from idr.domain import Document, documents
from idr.repositories import json_objects
from idr.stores import Store

KINDS = ("email", "subject", "group")

FOLDER = "_members/"  # the resolve function's role is denied this prefix
_ID = re.compile("[0-9a-f]{40}")
_HOLDER_DIGITS = 32


def holder_of(kind: str, value: str) -> str:
    """Return what the ids of a holder's memberships start with. An email has no case."""
    # Only ASCII is folded: the Kelvin sign must not turn into someone else's `k`.
    text = value.encode(errors="backslashreplace")
    text = text.lower() if kind == "email" else text
    return hashlib.sha256(kind.encode() + b":" + text).hexdigest()[:_HOLDER_DIGITS]


def is_id(text: str) -> bool:
    """Return True if the text has the form of a membership's id."""
    return _ID.fullmatch(text) is not None


def of_holders(store: Store, holders: Iterable[str]) -> list[Document]:
    """Return these holders' memberships that have not been removed, oldest first."""
    stored = store.map(lambda holder: json_objects.read(store, _key(holder)), list(holders))
    listed = (item for document in stored for item in (document or {}).get("memberships", ()))
    current = (item for item in listed if "removedAt" not in item)
    return sorted(current, key=lambda item: (item["createdAt"], item["id"]))


def find(store: Store, membership_id: str) -> Document | None:
    """Return a membership, or None if there is none or it has been removed."""
    held = of_holders(store, [membership_id[:_HOLDER_DIGITS]]) if is_id(membership_id) else []
    return next((item for item in held if item["id"] == membership_id), None)


def holders(store: Store) -> Iterator[str]:
    """Yield everyone who has or had a membership."""
    return (key.removeprefix(FOLDER).removesuffix(".json") for key in store.keys(FOLDER))


def change(store: Store, membership_id: str, edit: Callable[[dict[str, Document]], None]) -> None:
    """Let `edit` change, in place and by id, all the memberships of this one's holder."""

    def edited(stored: Document | None) -> Document:
        by_id = {item["id"]: item for item in (stored or {}).get("memberships", ())}
        edit(by_id)
        new = {"formatVersion": documents.FORMAT_VERSION}
        return (stored or new) | {"memberships": list(by_id.values())}

    json_objects.change(store, _key(membership_id[:_HOLDER_DIGITS]), edited)


def _key(holder: str) -> str:
    return f"{FOLDER}{holder}.json"
