"""The lines of a backup that say what has been issued, apart from records."""

from collections.abc import Callable, Iterator
from itertools import islice

from idr.domain import Caller, Document, Scheme
from idr.domain.runs.run import Run
from idr.errors import DamagedObject
from idr.exports.rows import OnDamage
from idr.registry import Registry
from idr.repositories import counters, json_objects, runs
from idr.repositories.counters import Counter
from idr.services import scopes
from idr.stores import R, Store

_BATCH = 200


def documents_of(
    registry: Registry, caller: Caller, scheme: Scheme, on_damage: OnDamage
) -> Iterator[Document]:
    """Yield a document for each of a scheme's counters and runs within the caller's scope."""
    store, namespace = registry.store, scheme.namespace
    keys = counters.object_keys(store, namespace)
    for counter in _read(store, keys, Counter.from_document, on_damage):
        if caller.covers_identifier(scheme, counter.any_key):
            yield {"issuedCounter": counter._replace(blocks=(), is_restored=False).to_document()}
    for run in _read(store, runs.object_keys(store, namespace), Run.from_document, on_damage):
        if scopes.covers(registry, caller, scheme, run.product):
            yield {"issuedRun": run.to_document()}


def _read(
    store: Store, keys: Iterator[str], build: Callable[[Document], R], on_damage: OnDamage
) -> Iterator[R]:
    while batch := list(islice(keys, _BATCH)):
        for key, stored in zip(batch, store.map(store.get, batch), strict=True):
            try:
                yield from [json_objects.decode(key, stored, build)] if stored else []
            except DamagedObject as damage:
                on_damage(damage)
