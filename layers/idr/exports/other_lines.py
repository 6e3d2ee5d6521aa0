"""The lines of a backup that are neither schemes nor records. Each has one member, for its kind."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from idr.domain import Caller, Document, Scheme
from idr.domain.runs.run import Run
from idr.errors import DamagedObject
from idr.exports.rows import OnDamage
from idr.registry import Registry
from idr.repositories import brand_hosts, counters, json_objects, memberships, runs
from idr.repositories.counters import Counter
from idr.services import scopes
from idr.stores import R, Store

_BATCH = 200


def documents_of(
    registry: Registry, caller: Caller, schemes: Sequence[Scheme], on_damage: OnDamage
) -> Iterator[Document]:
    """Yield these schemes' counters and runs, and for the root key their brands and memberships."""
    for scheme in schemes:
        yield from _issued(registry, caller, scheme, on_damage)
    if caller.is_root:
        yield from _brands_and_memberships(registry, {s.namespace for s in schemes}, on_damage)


def _brands_and_memberships(
    registry: Registry, namespaces: set[str], on_damage: OnDamage
) -> Iterator[Document]:
    store = registry.store
    for brand in _read(store, store.keys(brand_hosts.FOLDER), dict, on_damage):
        if brand.get("namespace") in namespaces and "removedAt" not in brand:
            yield {"storedBrand": brand}
    for holder in _read(store, store.keys(memberships.FOLDER), dict, on_damage):
        for member in holder["memberships"]:
            if not namespaces.isdisjoint(member.get("namespaces", ())):
                yield {"storedMembership": member}


def _issued(
    registry: Registry, caller: Caller, scheme: Scheme, on_damage: OnDamage
) -> Iterator[Document]:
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
