"""The undo journal: what a job may have changed, written before it makes the changes.

Its pages are at `_undo/{job}/{page}-{size}.json`. A page lists records, or a scheme's rules. What
changed in a record is in that record's history, under the job's id.
"""

import hashlib
import threading
from collections.abc import Sequence

from idr.domain import Document, Identifier, documents
from idr.domain.documents import FORMAT_VERSION
from idr.repositories import json_objects
from idr.stores import Store
from idr.stores.deferred import DeferredStore, Write

_RULES = "rules"


def journalled(store: Store, job_id: str, identifiers: Sequence[Identifier]) -> Store:
    """Wrap a store so that a page for these records is put just before its first write.

    So a job that changes nothing has no journal.
    """
    lock = threading.Lock()
    has_page = not job_id

    def write(call: Write) -> None:
        nonlocal has_page
        if not has_page:
            with lock:
                if not has_page:
                    add_records(store, job_id, identifiers)
                    has_page = True
        getattr(store, call[0])(*call[1])

    return DeferredStore(store, write)


def add_records(store: Store, job_id: str, identifiers: Sequence[Identifier]) -> None:
    """Put a page that lists records."""
    keys = [identifier.object_key for identifier in identifiers]
    _put(store, job_id, _digest(keys), {"records": keys}, len(keys))


def add_rules(
    store: Store, job_id: str, namespace: str, changes: list[tuple[Document | None, Document]]
) -> None:
    """Put a page of a scheme's changed rules: each as it was (None if new), and as it will be."""
    if job_id and changes:
        page = {"namespace": namespace, "rules": changes}
        _put(store, job_id, _RULES + _digest(page), page, len(changes))


def pages(store: Store, job_id: str) -> list[str]:
    """Return the names of a job's pages."""
    folder = _folder(job_id)
    return [key.removeprefix(folder).removesuffix(".json") for key in store.keys(folder)]


def exists(store: Store, job_id: str) -> bool:
    """Return True if the job has any page."""
    return next(store.keys(_folder(job_id)), None) is not None


def size(page: str) -> int:
    """Return how many records or rules a page lists, from its name."""
    return int(page.rpartition("-")[2])


def is_of_rules(page: str) -> bool:
    """Return True if the page with this name lists rules."""
    return page.startswith(_RULES)


def read(store: Store, job_id: str, page: str) -> Document:
    """Read a page, or return {} if it is gone."""
    return json_objects.read(store, f"{_folder(job_id)}{page}.json") or {}


def _put(store: Store, job_id: str, name: str, page: Document, count: int) -> None:
    body = documents.dump({"formatVersion": FORMAT_VERSION, **page})
    store.put(f"{_folder(job_id)}{name}-{count}.json", body)


def _digest(content: object) -> str:
    """Hash a page's content for its name, so that a chunk which runs twice puts the same page."""
    return hashlib.sha256(documents.dump(content)).hexdigest()[:16]


def _folder(job_id: str) -> str:
    return f"_undo/{job_id}/"
