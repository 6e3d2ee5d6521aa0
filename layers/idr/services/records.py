"""Listing, reading and deleting whole records."""

import base64
from collections.abc import Iterable, Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

from idr.domain import documents
from idr.domain.access import Caller
from idr.domain.editions.record_locations import level_locations
from idr.domain.identifiers import parsing
from idr.domain.identifiers.folding import folded
from idr.domain.identifiers.identifier import Identifier, key_segment
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records import editing
from idr.domain.records.history_entry import HistoryEntry
from idr.domain.records.record import Record
from idr.errors import DamagedObject, InvalidInput
from idr.gs1 import syntax as gs1
from idr.limits import VALUE_BYTES
from idr.registry import Registry
from idr.services import record_refs
from idr.services.record_refs import RecordRef
from idr.services.resolving import typed_input

HISTORY_PAGE = 1000
_HISTORY_PAGE_BYTES = 2_000_000  # Lambda carries at most 6 MB

_Listed = tuple[Identifier, Record | DamagedObject]


class Page(NamedTuple):
    records: list[_Listed]
    cursor: str | None


class Search(NamedTuple):
    namespace: str
    key_type: str = ""
    prefix: str = ""


def page(registry: Registry, caller: Caller, search: Search, cursor: str, limit: int) -> Page:
    """Records by key prefix, or by scanner input. Deleted ones leave a page short."""
    caller.require_namespace(search.namespace)
    scheme = registry.schemes.get(search.namespace)
    after = _decode_cursor(cursor)
    scanned = _scanned(registry, scheme, search)
    if scanned and scanned.qualifiers:
        return _levels(registry, caller, scheme, scanned, limit)
    searches = [Search(search.namespace, scanned.ai, scanned.key)] if scanned else []
    # Digits that make a whole GTIN may be the start of a longer key too.
    searches += [search] if not scanned or search.prefix.isalnum() else []
    folders = _outermost(f for one in searches for f in _key_prefixes(scheme, caller, one))
    listed = (
        item
        for folder in folders
        if folder > after or after.startswith(folder)
        for item in registry.records.identifiers(folder, after)
    )
    found = list(islice(listed, limit + 1))
    identifiers = [i for _, i in found[:limit] if caller.covers_identifier(scheme, i)]
    shown = _existing(registry, identifiers)
    return Page(shown, _encode_cursor(found[limit - 1][0]) if len(found) > limit else None)


def history_page(
    registry: Registry, record: Record, before: int | None
) -> tuple[list[HistoryEntry], bool]:
    """History older than a version, newest first, and whether that is the last of it."""
    entries = registry.records.history(record)
    found: list[HistoryEntry] = []
    size = 0
    for entry in dropwhile(lambda e: before is not None and e["version"] >= before, entries):
        size += len(documents.dump(entry))
        if found and (len(found) == HISTORY_PAGE or size > _HISTORY_PAGE_BYTES):
            return found, False
        found.append(entry)
    return found, True


def delete(registry: Registry, caller: Caller, address: RecordRef, if_match: str | None) -> Record:
    caller.require_write()
    scheme, found = record_refs.live_record(registry, caller, address)

    def empty(record: Record) -> Record:
        record_refs.check_version(record, if_match)
        return editing.delete(record)

    return registry.records.update(scheme, found.identifier, empty, caller.author).record


def _scanned(registry: Registry, scheme: Scheme, search: Search) -> Identifier | None:
    """The identifier that the prefix names, if it is scanner input rather than a key's start."""
    found = typed_input.identifier_in(registry, scheme, search.prefix) if search.prefix else None
    return found if found and found.ai in _key_types(scheme, search.key_type) else None


def _levels(
    registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier, limit: int
) -> Page:
    """The records that a scan of the identifier reads, most specific first."""
    levels = level_locations(scheme, parsing.ParsedIdentifier(identifier, {}, identifier))
    reached = [home for level in levels for home in level if caller.covers_identifier(scheme, home)]
    return Page(_existing(registry, reached)[:limit], None)


def _existing(registry: Registry, identifiers: list[Identifier]) -> list[_Listed]:
    records = zip(identifiers, registry.records.read_all(identifiers), strict=True)
    return [(i, r) for i, r in records if isinstance(r, DamagedObject) or r.exists]


def _key_prefixes(scheme: Scheme, caller: Caller, search: Search) -> list[str]:
    """The object key prefixes that the search and the caller's scope have in common."""
    if parsing.CONTROL_CHARACTER.search(search.prefix) or len(search.prefix) > VALUE_BYTES:
        raise InvalidInput.at("prefix", "cannot be the start of a key")
    root = key_segment(scheme.namespace) + "/"
    if not (search.key_type or search.prefix or caller.key_prefixes):
        return [root]
    return [
        # Escaped as the start of a longer value, where a lone dot is nothing special.
        f"{root}{key_segment(ai)}/{key_segment(start + 'x')[:-1]}"
        for ai in _key_types(scheme, search.key_type)
        for start in _starts(scheme, ai, caller, search.prefix)
    ]


def _outermost(folders: Iterable[str]) -> list[str]:
    outermost: list[str] = []
    for folder in sorted(folders):
        if not (outermost and folder.startswith(outermost[-1])):
            outermost.append(folder)
    return outermost


def _key_types(scheme: Scheme, name: str) -> set[str]:
    """The codes that records of a key type, or of any, are stored under."""
    if name and not scheme.had_key_type(name):
        parsing.find_key_type(scheme, name)
    parts = (part for edition in scheme.editions for part in edition.key_types)
    return {ai for p in parts if name in ("", p.ai, p.shortcode) for ai in scheme.codes(p.ai)}


def _starts(scheme: Scheme, ai: str, caller: Caller, prefix: str) -> Iterator[str]:
    has_indicator = all(caller.standards(scheme)) and gs1.company_prefix_start(ai)
    leads = "0123456789" if has_indicator and caller.key_prefixes else [""]
    for scope in (lead + own for lead in leads for own in caller.key_prefixes or [""]):
        pairs = {(scope, prefix)}
        pairs |= {(folded(p, scope), folded(p, prefix)) for p in scheme.versions_of_part(ai)}
        for shorter, longer in (sorted(pair, key=len) for pair in pairs):
            if longer.startswith(shorter):
                yield longer


def _encode_cursor(object_key: str) -> str:
    return base64.urlsafe_b64encode(object_key.encode()).decode().rstrip("=")


def _decode_cursor(cursor: str) -> str:
    try:
        key = base64.b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True).decode()
    except ValueError:
        key = "?"
    if cursor and (not key.endswith(".json") or parsing.CONTROL_CHARACTER.search(key)):
        raise InvalidInput.at("cursor", "is not one that a listing gave")
    return key
