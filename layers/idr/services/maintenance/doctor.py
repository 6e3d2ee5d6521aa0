"""Checking a store: that it honours conditional writes, and that what it holds can be read."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Literal, NamedTuple

from idr.domain import Identifier, Record
from idr.domain.identifiers import patterns
from idr.domain.links import link_ids
from idr.errors import DamagedObject, counted, quoted
from idr.registry import Registry
from idr.repositories import ark_authorities, json_objects, link_index
from idr.services import redirect_loops
from idr.services.maintenance.namespace_audit import NamespaceAudit
from idr.settings import Settings
from idr.stores import LostRace, Store

_WRITERS = 8
_SHORTEST_KEY = 20


class CheckResult(NamedTuple):
    """One line of the doctor's report."""

    level: Literal["ok", "warning", "problem", "repaired"]
    message: str


def check_settings(settings: Settings) -> Iterator[CheckResult]:
    """Check that the public URL is fit to print, and that the root API key is long enough."""
    message = f"The public URL is {settings.resolver_domain}."
    if settings.resolver_domain.startswith("https://"):
        yield CheckResult("ok", message)
    else:
        yield CheckResult("warning", f"{message} Set RESOLVER_DOMAIN before printing codes.")
    if 0 < len(settings.api_key) < _SHORTEST_KEY:
        yield CheckResult("warning", f"API_KEY has under {_SHORTEST_KEY} characters.")


def check_conditional_writes(store: Store) -> Iterator[CheckResult]:
    """Check that the store honours `If-Match` and `If-None-Match`.

    Some S3 look-alikes accept the conditions and ignore them, which loses links silently.
    """
    key = f"_doctor/{os.urandom(8).hex()}.json"
    try:
        failure = _first_failure(store, key)
    finally:
        store.delete(key)
    if failure:
        yield CheckResult("problem", f"The store {failure}. Concurrent writes are not safe on it.")
    else:
        yield CheckResult("ok", "The store honours conditional writes.")


def check_contents(registry: Registry, *, repair: bool) -> Iterator[CheckResult]:
    """Read every scheme and record, and report what is wrong.

    With `repair`, write the missing pointers, and add an edition for records that none reads.
    """
    count = 0
    for namespace in registry.schemes.namespaces():
        yield from _check_scheme(registry, namespace)
        is_safe = registry.schemes.can_hold(namespace)
        identifiers = registry.records.in_namespace(namespace) if is_safe else iter(())
        audit = NamespaceAudit(registry, namespace)
        while batch := list(islice(identifiers, 500)):
            count += len(batch)
            for path in audit.orphans(batch):
                message = f"{path} is stored, and no edition of its scheme reads it rightly."
                yield CheckResult("repaired" if repair else "problem", message)
            for path in audit.missing_pointers(batch, repair=repair):
                message = f"{path} is missing the pointer from its other spellings."
                yield CheckResult("repaired" if repair else "problem", message)
            for results in registry.store.map(lambda i: _check_record(registry, i, repair), batch):
                yield from results
        if repair:
            audit.finish()
    yield CheckResult("ok", f"Read {counted(count, 'record')}.")


def _first_failure(store: Store, key: str) -> str:
    """Try conditional writes on a scratch object. Return the first thing done wrong, or ""."""
    if not _can_put(store, key, b"1", None):
        return "refuses to create an object under If-None-Match"
    first = store.get(key)
    if first is None:
        return "does not show an object that was just written"
    if _can_put(store, key, b"2", None):
        return "ignores If-None-Match"
    if not _can_put(store, key, b"3", first.etag):
        return "refuses a correct If-Match"
    if _can_put(store, key, b"4", first.etag):
        return "ignores If-Match"
    etag = (store.get(key) or first).etag
    with ThreadPoolExecutor(_WRITERS) as pool:
        winners = sum(pool.map(lambda n: _can_put(store, key, b"1%d" % n, etag), range(_WRITERS)))
    if winners > 1:
        return f"let {winners} of {_WRITERS} racing writers win"
    store.delete(key)
    if _can_put(store, key, b"5", etag):
        return "writes under If-Match though the object is gone"
    return ""


def _can_put(store: Store, key: str, body: bytes, etag: str | None) -> bool:
    try:
        store.put_if(key, body, etag)
    except LostRace:
        return False
    return True


def _check_scheme(registry: Registry, namespace: str) -> Iterator[CheckResult]:
    try:
        scheme = registry.schemes.find(namespace)
    except DamagedObject as damage:
        yield CheckResult("problem", str(damage))
        return
    if scheme is None:
        message = f"The scheme {quoted(namespace)} has a reserved name and is unused."
        yield CheckResult("warning", message)
        return
    for part in set(scheme.names.values()):
        try:
            patterns.check(part.regex)
        except patterns.PatternError as error:
            message = f"In {namespace}, the pattern of {quoted(part.ai)} {error}."
            yield CheckResult("warning", message)
    for fault in redirect_loops.rule_faults(registry, scheme):
        yield CheckResult("problem", f"In {namespace}, {fault.field} {fault.message}.")


def _check_record(registry: Registry, identifier: Identifier, repair: bool) -> list[CheckResult]:
    try:
        record = registry.records.read(identifier)
        sum(1 for _ in registry.records.history(record))
    except DamagedObject as damage:
        return [CheckResult("problem", str(damage))]
    warnings = redirect_loops.warnings_for(registry, record, list(record.links), len(record.links))
    results = [CheckResult("problem", message) for message in warnings]
    for pointer in _missing_pointers(registry.store, record):
        if repair:
            link_index.put(registry.store, pointer, identifier.object_key)
        message = f"{identifier.name} is missing the pointer {quoted(pointer)}."
        results.append(CheckResult("repaired" if repair else "problem", message))
    return results + (_check_shoulder(registry, identifier, repair) if record.is_minted else [])


def _check_shoulder(registry: Registry, minted: Identifier, repair: bool) -> list[CheckResult]:
    scheme = registry.schemes.for_records(minted.namespace)
    if not ark_authorities.lacks_shoulder(registry.store, scheme, minted):
        return []
    if repair:
        ark_authorities.add_shoulder(registry.store, scheme, minted)
    message = f"The shoulder of {minted.name} is not listed, so its typing errors go unnoticed."
    return [CheckResult("repaired" if repair else "warning", message)]


def _missing_pointers(store: Store, record: Record) -> Iterator[str]:
    """Yield the object keys of the record's link pointers that are absent or wrong."""
    own, *others = link_index.needed_by(record)
    is_used = any(link_ids.hash_in(link.id) for link in record.links)
    for pointer in [own, *others] if is_used or record.format_version else others:
        try:
            path = (json_objects.read(store, pointer) or {}).get("documentPath")
        except DamagedObject:
            path = None  # a pointer holds nothing that cannot be worked out again
        owner = Identifier.from_object_key(path) if isinstance(path, str) else None
        # An id that two records share leads to one of them. Repair must not take it from there.
        if owner is None or (pointer == own and owner != record.identifier):
            yield pointer
