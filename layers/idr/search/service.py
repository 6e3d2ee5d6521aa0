"""Finding records by words, a URL or a key."""

import heapq
import math
import os
from collections.abc import Iterator
from typing import NamedTuple

from idr import clock
from idr.domain.access import Caller
from idr.domain.identifiers import parsing
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.text import without_surrogates
from idr.errors import Conflict, Fault, quoted, refuse
from idr.registry import Registry
from idr.search import entries, exact_keys, filters, reader, shard_cache, shards, sorting
from idr.search.entries import Entry
from idr.search.filters import Condition
from idr.search.manifest import END, Contents, Volume
from idr.search.shards import Opened
from idr.search.sorting import Cursor, Order, Place, Sort

TEXT_CHARACTERS = 4096
_MAX_WORDS = 32


class Query(NamedTuple):
    namespace: str
    text: str = ""
    states: tuple[str, ...] = ()  # none is all
    key_type: str = ""
    sort: Sort = "key"


class Page(NamedTuple):
    entries: list[Entry]
    total: int
    as_of: str  # empty if part of the namespace has not been read
    cursor: str | None


def page(
    registry: Registry, caller: Caller, query: Query, cursor: str = "", limit: int = 100
) -> Page:
    """The records that the text names by their key come first, whatever the order."""
    start = sorting.decode(query.sort, cursor)
    search = _Search(registry, caller, query)
    named = [] if start.place else search.named[start.named :]

    def read(listed: Contents) -> Page:
        if _is_too_large(listed):
            listed = _only_named(search, listed)
        shard_cache.gather(registry.store, listed)
        total, found = search.first(listed, start.place, limit + 1)
        given = [*((None, entry) for entry in named), *found]
        end = Cursor(start.named + limit, given[limit - 1][0]) if len(given) > limit else None
        following = sorting.encode(query.sort, end) if end else None
        shown = [entry for _, entry in given[:limit]]
        return Page(shown, total + len(search.named), listed.as_of, following)

    return reader.for_a_request(registry, query.namespace, read)


def matches(
    registry: Registry, caller: Caller, query: Query, seconds: float = math.inf
) -> Iterator[tuple[Identifier, str]]:
    """Every match with its description, in the order of object keys, after a refresh."""
    search = _Search(registry, caller, query)

    def read(file: Opened, rows: str) -> list[tuple[str, str]]:
        sql, values = search.condition(file, rows)
        found = f"SELECT n FROM terms WHERE {sql}"
        return file.ask(f"SELECT object_key, description FROM entries WHERE n IN ({found})", values)

    listed = reader.whole(registry, query.namespace, seconds)
    found = reader.through(registry, listed, lambda file, rows: sorted(read(file, rows)))
    named = sorted((entry.object_key, entry.description) for entry in search.named)
    return ((entries.identifier_at(key), text) for key, text in heapq.merge(named, found))


class _Search:
    def __init__(self, registry: Registry, caller: Caller, query: Query) -> None:
        caller.require_namespace(query.namespace)
        refuse(_faults(query))
        scheme, text = registry.schemes.get(query.namespace), without_surrogates(query.text)
        self._store, self._order = registry.store, Order.of(query.sort)
        self._filter = filters.every(_filters(caller, scheme, query))
        self._text = filters.with_text(text)
        self._homes = exact_keys.homes_named(registry, scheme, text)
        records = registry.records.read_all(self._homes) if self._homes else []
        found, now = zip(self._homes, records, strict=True), clock.timestamp()
        rows = [entries.row(home.object_key, "", record, now) for home, record in found]
        with shards.in_memory(rows) as live:
            kept = live.ask(f"SELECT n FROM terms WHERE {self._filter.sql}", self._filter.values)
        self.named = [rows[n].entry for (n,) in sorted(kept)]

    def condition(self, file: Opened, rows: str) -> Condition:
        """A named record's row gives way to what was read live. Those below it match."""
        own, below = [], []
        first, last = file.key_at(0), file.key_at(file.rows - 1)
        for home in self._homes:
            key, folder = home.object_key, home.object_key.removesuffix(".json") + "/"
            if first <= key <= last and file.key_at(n := file.count_to(key) - 1) == key:
                own.append(Condition(f"n != {n}"))
            if first <= folder + END and folder <= last and not self._is_a_parent(home):
                below.append(Condition(file.between(folder, folder + END)))
        wanted = filters.either([self._text, *below])
        return filters.every([Condition(rows), *own, wanted, self._filter])

    def first(
        self, listed: Contents, after: Place | None, most: int
    ) -> tuple[int, list[tuple[Place, Entry]]]:
        """How many match, and the first of them after a place."""
        order, total = self._order, 0
        best: list[tuple[Place, Entry]] = []
        filled = [volume for volume in listed.volumes if volume.file]
        for volume in reversed(filled) if order.is_reversed else filled:
            with shards.opened(self._store, listed.namespace, volume) as file:
                matching = self.condition(file, file.within(volume))
                sql, values = matching
                ((count,),) = file.ask(f"SELECT count(*) FROM terms WHERE {sql}", values)
                total += count
                if count and not (order.is_by_key and len(best) == most):
                    bounds = [order.past(file, after)] if after else []
                    bounds += [order.short_of(file, best[-1][0])] if len(best) == most else []
                    best += self._leading(file, filters.every([*bounds, matching]), most)
                    best = sorted(best, reverse=order.is_reversed)[:most]
        return total, best

    def _leading(self, file: Opened, where: Condition, most: int) -> list[tuple[Place, Entry]]:
        order = self._order
        sql = f"SELECT {order.value}, n FROM terms WHERE {where.sql} ORDER BY {order.sql} LIMIT ?"
        found = ((value, file.entry(n)) for value, n in file.ask(sql, [*where.values, most]))
        return [(Place(value, entry.object_key), entry) for value, entry in found]

    def _is_a_parent(self, home: Identifier) -> bool:
        """A lot's code finds its product, but not the product's other lots."""
        return len(home.qualifiers) < len(self._homes[0].qualifiers)


def _faults(query: Query) -> Iterator[Fault]:
    if len(query.text) > TEXT_CHARACTERS or len(filters.words(query.text)) > _MAX_WORDS:
        limit = f"{_MAX_WORDS} words or {TEXT_CHARACTERS:,} characters"
        yield Fault("q", f"is over the limit of {limit}")
    for state in set(query.states) - set(entries.STATES):
        yield Fault("state", f"{quoted(state)} is not one of {', '.join(entries.STATES)}")


def _filters(caller: Caller, scheme: Scheme, query: Query) -> Iterator[Condition]:
    yield filters.in_scope(caller, scheme)
    yield filters.in_state(query.states)
    if name := query.key_type:
        parts = [part for edition in scheme.editions if (part := edition.key_type(name))]
        parts = parts or [parsing.find_key_type(scheme, name)]
        yield filters.among("ai", {ai for part in parts for ai in scheme.codes(part.ai)})


def _is_too_large(listed: Contents) -> bool:
    """Files that do not fit the disk together would be fetched anew, past the gateway's 29 s."""
    return (
        "AWS_LAMBDA_FUNCTION_NAME" in os.environ and sum(listed.files.values()) > shard_cache.room()
    )


def _only_named(search: _Search, listed: Contents) -> Contents:
    if not search.named:
        raise Conflict(
            f"The namespace {listed.namespace} is too large to search here. "
            "Give a whole key, or use idr find on its bucket."
        )
    return listed._replace(volumes=(Volume(),))
