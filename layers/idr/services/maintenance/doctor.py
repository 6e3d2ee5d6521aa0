"""Checking a store: that it honours conditional writes, and that what it holds can be read."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Literal, NamedTuple

from idr.domain.identifiers import patterns
from idr.domain.identifiers.identifier import Identifier
from idr.domain.links import link_ids
from idr.domain.records.record import Record
from idr.errors import DamagedObject, counted, quoted
from idr.registry import Registry
from idr.repositories import json_objects, link_index
from idr.services import loops
from idr.services.maintenance.namespace_audit import NamespaceAudit
from idr.settings import Settings
from idr.stores import LostRace, Store

_RACERS = 8
_SHORTEST_KEY = 20


class CheckResult(NamedTuple):
    level: Literal["ok", "warning", "problem", "repaired"]
    message: str


def check_settings(settings: Settings) -> Iterator[CheckResult]:
    message = f"The public URL is {settings.resolver_domain}."
    if settings.resolver_domain.startswith("https://"):
        yield CheckResult("ok", message)
    else:
        yield CheckResult("warning", f"{message} Set RESOLVER_DOMAIN before printing codes.")
    if 0 < len(settings.api_key) < _SHORTEST_KEY:
        yield CheckResult("warning", f"API_KEY has under {_SHORTEST_KEY} characters.")


def check_conditional_writes(store: Store) -> Iterator[CheckResult]:
    """Some S3 look-alikes accept the conditions and ignore them, which loses links silently."""
    key = f"_doctor/{os.urandom(8).hex()}.json"
    try:
        failure = _probe(store, key)
    finally:
        store.delete(key)
    if failure:
        yield CheckResult("problem", f"The store {failure}. Concurrent writes are not safe on it.")
    else:
        yield CheckResult("ok", "The store honours conditional writes.")


def check_contents(registry: Registry, *, repair: bool) -> Iterator[CheckResult]:
    count = 0
    for namespace in registry.schemes.namespaces():
        yield from _check_scheme(registry, namespace)
        is_safe = registry.schemes.can_hold(namespace)
        identifiers = registry.records.in_namespace(namespace) if is_safe else iter(())
        survey = NamespaceAudit(registry, namespace)
        while batch := list(islice(identifiers, 500)):
            count += len(batch)
            for path in survey.orphans(batch):
                message = f"{path} is stored, and no edition of its scheme reads it rightly."
                yield CheckResult("repaired" if repair else "problem", message)
            for path in survey.missing_pointers(batch, repair=repair):
                message = f"{path} is missing the pointer from its other spellings."
                yield CheckResult("repaired" if repair else "problem", message)
            for found in registry.store.map(lambda i: _check_record(registry, i, repair), batch):
                yield from found
        if repair:
            survey.finish()
    yield CheckResult("ok", f"Read {counted(count, 'record')}.")


def _probe(store: Store, key: str) -> str:
    if not _wins(store, key, b"1", None):
        return "refuses to create an object under If-None-Match"
    first = store.get(key)
    if first is None:
        return "does not show an object that was just written"
    if _wins(store, key, b"2", None):
        return "ignores If-None-Match"
    if not _wins(store, key, b"3", first.etag):
        return "refuses a correct If-Match"
    if _wins(store, key, b"4", first.etag):
        return "ignores If-Match"
    etag = (store.get(key) or first).etag
    with ThreadPoolExecutor(_RACERS) as pool:
        winners = sum(pool.map(lambda n: _wins(store, key, b"1%d" % n, etag), range(_RACERS)))
    if winners > 1:
        return f"let {winners} of {_RACERS} racing writers win"
    store.delete(key)
    if _wins(store, key, b"5", etag):
        return "writes under If-Match though the object is gone"
    return ""


def _wins(store: Store, key: str, body: bytes, etag: str | None) -> bool:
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
    for fault in loops.rule_faults(registry, scheme):
        yield CheckResult("problem", f"In {namespace}, {fault.field} {fault.message}.")


def _check_record(registry: Registry, identifier: Identifier, repair: bool) -> list[CheckResult]:
    try:
        record = registry.records.read(identifier)
        sum(1 for _ in registry.records.history(record))
    except DamagedObject as damage:
        return [CheckResult("problem", str(damage))]
    circles = loops.warnings_for(registry, record, list(record.links), len(record.links))
    findings = [CheckResult("problem", message) for message in circles]
    for pointer in _missing_pointers(registry.store, record):
        if repair:
            link_index.put(registry.store, pointer, identifier.object_key)
        message = f"{identifier.path} is missing the pointer {quoted(pointer)}."
        findings.append(CheckResult("repaired" if repair else "problem", message))
    return findings


def _missing_pointers(store: Store, record: Record) -> Iterator[str]:
    own, *others = link_index.needed_by(record)
    is_used = any(link_ids.hash_in(link.id) for link in record.links)
    for pointer in [own, *others] if is_used or record.format_version else others:
        try:
            path = (json_objects.read(store, pointer) or {}).get("documentPath")
        except DamagedObject:
            path = None  # a pointer holds nothing that cannot be worked out again
        found = Identifier.from_object_key(path) if isinstance(path, str) else None
        # An id that two records share leads to one of them. Repair must not take it from there.
        if found is None or (pointer == own and found != record.identifier):
            yield pointer
