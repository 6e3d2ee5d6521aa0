"""Listing, reading and deleting whole records."""

import base64
from collections.abc import Iterable, Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

from idr.domain import Caller, Identifier, Record, Scheme, documents
from idr.domain.editions.record_locations import level_locations
from idr.domain.identifiers import parsing
from idr.domain.identifiers.folding import folded
from idr.domain.identifiers.identifier import key_segment
from idr.domain.records import editing
from idr.domain.records.history_entry import HistoryEntry
from idr.errors import DamagedObject, InvalidInput
from idr.gs1 import syntax as gs1
from idr.limits import PAGE_BYTES, VALUE_BYTES
from idr.registry import Registry
from idr.services import record_refs, scopes
from idr.services.record_refs import RecordRef
from idr.services.resolving import typed_input

HISTORY_PAGE = 1000

_Listed = tuple[Identifier, Record | DamagedObject]


class Page(NamedTuple):
    """One page of a listing, and the cursor of the next if there is one."""

    records: list[_Listed]
    cursor: str | None


class Search(NamedTuple):
    """What to list. `prefix` is the start of a key, or scanner input."""

    namespace: str
    key_type: str = ""
    prefix: str = ""


def page(registry: Registry, caller: Caller, search: Search, cursor: str, limit: int) -> Page:
    """Return a page of the records that match a search. It may be short, and not the last."""
    caller.require_namespace(search.namespace)
    scheme = registry.schemes.get(search.namespace)
    after = _decode_cursor(cursor)
    scanned = _scanned(registry, scheme, search)
    if scanned and scanned.qualifiers:
        return _page_of_levels(registry, caller, scheme, scanned, limit)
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
    window = list(islice(listed, limit + 1))
    identifiers = [i for _, i in window[:limit] if scopes.covers(registry, caller, scheme, i)]
    shown = _existing(registry, identifiers)
    texts = (record.description if isinstance(record, Record) else "" for _, record in shown)
    if (fitting := documents.how_many_fit(texts, PAGE_BYTES // 2)) < len(shown):
        last = next(key for key, identifier in window if identifier == shown[fitting - 1][0])
        return Page(shown[:fitting], _encode_cursor(last))
    return Page(shown, _encode_cursor(window[limit - 1][0]) if len(window) > limit else None)


def history_page(
    registry: Registry, record: Record, before: int | None
) -> tuple[list[HistoryEntry], bool]:
    """Return a page of history older than a version, newest first, and True if it is the last."""
    entries = registry.records.history(record)
    shown: list[HistoryEntry] = []
    size = 0
    for entry in dropwhile(lambda e: before is not None and e["version"] >= before, entries):
        size += len(documents.dump(entry))
        if shown and (len(shown) == HISTORY_PAGE or size > PAGE_BYTES):
            return shown, False
        shown.append(entry)
    return shown, True


def delete(registry: Registry, caller: Caller, ref: RecordRef, if_match: str | None) -> Record:
    """Delete a record. It stays in the store as a marker, with its history."""
    caller.require("delete")
    scheme, stored = record_refs.live_record(registry, caller, ref)

    def empty(record: Record) -> Record:
        record_refs.check_version(record, if_match)
        return editing.delete(record)

    return registry.records.update(scheme, stored.identifier, empty, caller.author).record


def _scanned(registry: Registry, scheme: Scheme, search: Search) -> Identifier | None:
    """Return the identifier that the prefix names, if it is whole scanner input."""
    named = typed_input.identifier_in(registry, scheme, search.prefix) if search.prefix else None
    return named if named and named.ai in _key_types(scheme, search.key_type) else None


def _page_of_levels(
    registry: Registry, caller: Caller, scheme: Scheme, identifier: Identifier, limit: int
) -> Page:
    """Return the records that a scan of the identifier reads, most specific first."""
    levels = level_locations(scheme, parsing.ParsedIdentifier(identifier, {}, identifier))
    in_scope = [i for level in levels for i in level if scopes.covers(registry, caller, scheme, i)]
    return Page(_existing(registry, in_scope)[:limit], None)


def _existing(registry: Registry, identifiers: list[Identifier]) -> list[_Listed]:
    records = zip(identifiers, registry.records.read_all(identifiers), strict=True)
    return [(i, r) for i, r in records if isinstance(r, DamagedObject) or r.exists]


def _key_prefixes(scheme: Scheme, caller: Caller, search: Search) -> list[str]:
    """Return the object key prefixes that the search and the caller's scope have in common."""
    if parsing.CONTROL_CHARACTER.search(search.prefix) or len(search.prefix) > VALUE_BYTES:
        raise InvalidInput.at("prefix", "cannot be the start of a key")
    root = key_segment(scheme.namespace) + "/"
    if not (search.key_type or search.prefix or caller.key_prefixes):
        return [root]
    return [
        # Escaped as the start of a longer value, where a lone dot is nothing special.
        f"{root}{key_segment(ai)}/{key_segment(start + 'x')[:-1]}"
        for ai in _key_types(scheme, search.key_type)
        for start in _key_starts(scheme, ai, caller, search.prefix)
    ]


def _outermost(folders: Iterable[str]) -> list[str]:
    """Return the prefixes in order, less any that start with another."""
    outermost: list[str] = []
    for folder in sorted(folders):
        if not (outermost and folder.startswith(outermost[-1])):
            outermost.append(folder)
    return outermost


def _key_types(scheme: Scheme, name: str) -> set[str]:
    """Return each `ai` that records of a key type are stored under. No name means every type."""
    if name and not scheme.had_key_type(name):
        parsing.find_key_type(scheme, name)
    parts = (part for edition in scheme.editions for part in edition.key_types)
    return {ai for p in parts if name in ("", p.ai, p.shortcode) for ai in scheme.codes(p.ai)}


def _key_starts(scheme: Scheme, ai: str, caller: Caller, prefix: str) -> Iterator[str]:
    """Yield the starts of keys that match both the prefix and the caller's scope.

    Where a GS1 key has a digit before its company prefix, the scope is tried after each digit.
    """
    has_indicator = all(caller.standards(scheme)) and gs1.company_prefix_start(ai)
    indicators = "0123456789" if has_indicator and caller.key_prefixes else [""]
    for scope in (digit + own for digit in indicators for own in caller.key_prefixes or [""]):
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
