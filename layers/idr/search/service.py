"""Finds records by words, a URL or a key."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from idr import clock
from idr.domain import Caller, Identifier, Record, Scheme, documents
from idr.domain.identifiers import parsing
from idr.domain.text import without_surrogates
from idr.errors import Conflict, Fault, quoted, raise_if_any
from idr.limits import PAGE_BYTES
from idr.registry import Registry
from idr.search import entries, exact_keys, filters, reader, shard_cache, shards, sorting
from idr.search.entries import Entry, build_row
from idr.search.filters import Condition
from idr.search.manifest import END, Manifest, Shard
from idr.search.shards import ShardFile
from idr.search.sorting import Cursor, Order, Position, Sort
from idr.settings import is_on_lambda

TEXT_CHARACTERS = 4096
_MAX_WORDS = 32

_Matches = list[tuple[Position, Entry]]


class SearchQuery(NamedTuple):
    """What to search a namespace for, and how to order the results."""

    namespace: str
    text: str = ""
    states: tuple[str, ...] = ()  # with none, every state
    key_type: str = ""
    sort: Sort = "key"


class SearchPage(NamedTuple):
    """One page of results. `total` counts all the pages, and `cursor` leads to the next."""

    entries: list[Entry]
    total: int
    as_of: str  # empty if part of the namespace has not been read
    cursor: str | None
    scheme: Scheme | None = None


def page(
    registry: Registry, caller: Caller, query: SearchQuery, cursor: str = "", limit: int = 100
) -> SearchPage:
    """Return a page of results. Records that the text names by key come first in any order."""
    start = sorting.decode(query.sort, cursor)
    search = _Search(registry, caller, query)
    named = [] if start.position else search.named[start.named :]

    def read(index: Manifest) -> SearchPage:
        if is_too_large(index):
            index = _only_named(search, index)
        shard_cache.prefetch(registry.store, index)
        total, found = search.first(index, start.position, limit + 1)
        results = [*((None, entry) for entry in named), *found]
        size = documents.how_many_fit(([*entry] for _, entry in results[:limit]), PAGE_BYTES)
        end = Cursor(start.named + size, results[size - 1][0]) if len(results) > size else None
        next_cursor = sorting.encode(query.sort, end) if end else None
        shown = [entry for _, entry in results[:size]]
        return SearchPage(shown, total + len(search.named), index.as_of, next_cursor, search.scheme)

    return reader.for_a_request(registry, query.namespace, read)


def matches(
    registry: Registry, caller: Caller, query: SearchQuery, seconds: float = math.inf
) -> Iterator[tuple[Identifier, str]]:
    """Refresh the index, and give every match with its description, in object key order."""
    search = _Search(registry, caller, query)

    def read(file: ShardFile, rows: str) -> list[tuple[str, str]]:
        sql, values = search.condition(file, rows)
        numbers = f"SELECT n FROM terms WHERE {sql}"
        select = f"SELECT object_key, description FROM entries WHERE n IN ({numbers})"
        return sorted(file.query(select, values))

    index = reader.refresh_fully(registry, query.namespace, seconds)
    found = reader.scan_shards(registry, index, read)
    named = sorted((entry.object_key, entry.description) for entry in search.named)
    return ((entries.identifier_at(key), text) for key, text in heapq.merge(named, found))


class _Search:
    """A validated query. `named` has the records that it names by key, read from the store."""

    def __init__(self, registry: Registry, caller: Caller, query: SearchQuery) -> None:
        caller.require_namespace(query.namespace)
        raise_if_any(_faults(query))
        scheme, text = registry.schemes.get(query.namespace), without_surrogates(query.text)
        self.scheme = scheme
        self._store, self._order = registry.store, Order.for_sort(query.sort)
        self._filter = filters.every(_filters(caller, scheme, query))
        self._text = filters.with_text(text)
        self._locations = exact_keys.locations_named(registry, scheme, text)
        records = registry.records.read_all(self._locations) if self._locations else []
        pairs, now = zip(self._locations, records, strict=True), clock.timestamp()
        rows = [
            build_row(place.object_key, "", record, now)
            for place, record in pairs
            if not isinstance(record, Record) or record.version
        ]
        with shards.in_memory(rows) as live:
            kept = live.query(f"SELECT n FROM terms WHERE {self._filter.sql}", self._filter.values)
        self.named = [rows[n].entry for (n,) in sorted(kept)]

    def condition(self, file: ShardFile, rows: str) -> Condition:
        """Return the condition for a file's matches, among the rows that `rows` allows.

        A named record's row is left out, since `named` has it fresh. The records below it, such as
        a product's lots, match.
        """
        not_named, below = [], []
        first, last = file.key_at(0), file.key_at(file.rows - 1)
        for location in self._locations:
            key, folder = location.object_key, location.object_key.removesuffix(".json") + "/"
            if first <= key <= last and file.key_at(n := file.count_to(key) - 1) == key:
                not_named.append(Condition(f"n != {n}"))
            if first <= folder + END and folder <= last and not self._is_parent(location):
                below.append(Condition(file.between(folder, folder + END)))
        wanted = filters.either([self._text, *below])
        return filters.every([Condition(rows), *not_named, wanted, self._filter])

    def first(self, index: Manifest, start: Position | None, most: int) -> tuple[int, _Matches]:
        """Return how many rows match, and the first `most` of them after `start`."""
        order, total = self._order, 0
        best: _Matches = []
        filled = [shard for shard in index.shards if shard.file]
        for shard in reversed(filled) if order.is_reversed else filled:
            with shards.open_shard(self._store, index.namespace, shard) as file:
                matching = self.condition(file, file.within(shard))
                sql, values = matching
                ((count,),) = file.query(f"SELECT count(*) FROM terms WHERE {sql}", values)
                total += count
                if count and not (order.is_by_key and len(best) == most):
                    bounds = [order.after(file, start)] if start else []
                    bounds += [order.before(file, best[-1][0])] if len(best) == most else []
                    best += self._first_in_file(file, filters.every([*bounds, matching]), most)
                    best = sorted(best, reverse=order.is_reversed)[:most]
        return total, best

    def _first_in_file(self, file: ShardFile, where: Condition, most: int) -> _Matches:
        order = self._order
        sql = f"SELECT {order.value}, n FROM terms WHERE {where.sql} ORDER BY {order.sql} LIMIT ?"
        found = ((value, file.entry(n)) for value, n in file.query(sql, [*where.values, most]))
        return [(Position(value, entry.object_key), entry) for value, entry in found]

    def _is_parent(self, location: Identifier) -> bool:
        """Return True if the location is a level above the identifier that the text names.

        A lot's code finds its product, but not the product's other lots.
        """
        return len(location.qualifiers) < len(self._locations[0].qualifiers)


def _faults(query: SearchQuery) -> Iterator[Fault]:
    if len(query.text) > TEXT_CHARACTERS or len(filters.words(query.text)) > _MAX_WORDS:
        limit = f"{_MAX_WORDS} words or {TEXT_CHARACTERS:,} characters"
        yield Fault("q", f"is over the limit of {limit}")
    for state in set(query.states) - set(entries.STATES):
        yield Fault("state", f"{quoted(state)} is not one of {', '.join(entries.STATES)}")


def _filters(caller: Caller, scheme: Scheme, query: SearchQuery) -> Iterator[Condition]:
    yield filters.in_scope(caller, scheme)
    yield filters.in_state(query.states)
    if name := query.key_type:
        parts = [part for edition in scheme.editions if (part := edition.key_type(name))]
        parts = parts or [parsing.find_key_type(scheme, name)]
        yield filters.among("ai", {ai for part in parts for ai in scheme.codes(part.ai)})


def is_too_large(index: Manifest) -> bool:
    """Return True if this is Lambda, and the index's files do not fit its disk together.

    Each search would then fetch them again, and run past the gateway's 29 seconds.
    """
    return is_on_lambda() and sum(index.files.values()) > shard_cache.capacity()


def _only_named(search: _Search, index: Manifest) -> Manifest:
    """Return an empty manifest, so that only named records are found. Refuse if there are none."""
    if not search.named:
        raise Conflict(
            f"The namespace {index.namespace} is too large to search here. "
            "Give a whole key, or use idr find on its bucket."
        )
    return index._replace(shards=(Shard(),))
