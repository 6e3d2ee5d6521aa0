"""Production runs, at `_runs/{namespace}/{id}.json`. Each is written once, and never deleted."""

import os
import time
from collections.abc import Iterator

from idr.domain import Document, documents
from idr.domain.identifiers.identifier import key_segment
from idr.domain.runs.run import Run, is_id
from idr.repositories import json_objects
from idr.stores import LostRace, Store

_CLOCK = "_index/run-clock.json"
_LONGEST_WAIT = 1.0


def find(store: Store, namespace: str, run_id: str) -> Run | None:
    """Return a run, or None if the namespace has none with this id."""
    key = _key(namespace, run_id)
    stored = store.get(key) if is_id(run_id) else None
    return json_objects.decode(key, stored, Run.from_document) if stored else None


def add(store: Store, run: Run) -> bool:
    """Store a run. Return False if one with its id is stored already."""
    try:
        store.put_if(_key(run.product.namespace, run.id), documents.dump(run.to_document()), None)
    except LostRace:
        return False
    return True


def object_keys(store: Store, namespace: str, start: str = "", after: str = "") -> Iterator[str]:
    """Yield the object keys of the runs whose ids start so, and sort after the id `after`."""
    folder = _key(namespace, start).removesuffix(".json")
    return store.keys(folder, _key(namespace, after) if after else "")


def take_millisecond(store: Store) -> int:
    """Return a Unix time in milliseconds that no other run has had, and that has passed.

    The stored time keeps racing requests apart, and outlasts a clock that is set back. The wait
    outlasts the loss of the stored time.
    """
    taker = os.urandom(8).hex()

    def advance(stored: Document | None) -> Document:
        last = json_objects.built(_CLOCK, stored or {}, lambda d: documents.number(d, "last"))
        return {"last": max(last + 1, time.time_ns() // 1_000_000), "by": taker}

    taken: int = json_objects.change(store, _CLOCK, advance)["last"]
    time.sleep(min(max((taken + 1) / 1000 - time.time(), 0), _LONGEST_WAIT))
    return taken


def _key(namespace: str, run_id: str) -> str:
    return f"_runs/{key_segment(namespace)}/{run_id}.json"
