"""What a job may have changed, noted before it does so: `_undo/{job}/{page}-{size}.json`.

A page names records. What changed in each is in its own history, under the job's id.
"""

import hashlib
import threading
from collections.abc import Sequence

from idr.domain import documents
from idr.domain.documents import FORMAT_VERSION, Document
from idr.domain.identifiers.identifier import Identifier
from idr.repositories import json_objects
from idr.stores import Store
from idr.stores.deferred import DeferredStore, Write

_RULES = "rules"


def journalled(store: Store, job_id: str, identifiers: Sequence[Identifier]) -> Store:
    """The store, whose first write puts the page first. So a job that changes nothing has none."""
    lock = threading.Lock()
    is_noted = not job_id

    def write(call: Write) -> None:
        nonlocal is_noted
        if not is_noted:
            with lock:
                if not is_noted:
                    add_records(store, job_id, identifiers)
                    is_noted = True
        getattr(store, call[0])(*call[1])

    return DeferredStore(store, write)


def add_records(store: Store, job_id: str, identifiers: Sequence[Identifier]) -> None:
    keys = [identifier.object_key for identifier in identifiers]
    _put(store, job_id, _digest(keys), {"records": keys}, len(keys))


def add_rules(
    store: Store, job_id: str, namespace: str, changes: list[tuple[Document | None, Document]]
) -> None:
    """Each change is a rule of the scheme as it was, or None, and as it will be."""
    if job_id and changes:
        page = {"namespace": namespace, "rules": changes}
        _put(store, job_id, _RULES + _digest(page), page, len(changes))


def pages(store: Store, job_id: str) -> list[str]:
    folder = _folder(job_id)
    return [key.removeprefix(folder).removesuffix(".json") for key in store.keys(folder)]


def exists(store: Store, job_id: str) -> bool:
    return next(store.keys(_folder(job_id)), None) is not None


def size(page: str) -> int:
    return int(page.rpartition("-")[2])


def is_of_rules(page: str) -> bool:
    return page.startswith(_RULES)


def read(store: Store, job_id: str, page: str) -> Document:
    return json_objects.read(store, f"{_folder(job_id)}{page}.json") or {}


def _put(store: Store, job_id: str, name: str, page: Document, count: int) -> None:
    body = documents.dump({"formatVersion": FORMAT_VERSION, **page})
    store.put(f"{_folder(job_id)}{name}-{count}.json", body)


def _digest(content: object) -> str:
    """A page is named for its content, so a chunk that runs twice puts the same page twice."""
    return hashlib.sha256(documents.dump(content)).hexdigest()[:16]


def _folder(job_id: str) -> str:
    return f"_undo/{job_id}/"
