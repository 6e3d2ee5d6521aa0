"""Lists the targets that a namespace serves to the public, with the records that use each.

It reads only the search index, and no record.
"""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import filterfalse
from typing import Any, NamedTuple

from idr.domain import Caller, Identifier, Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import Rule
from idr.domain.links import targets
from idr.domain.resolution import prefix_rules
from idr.errors import DamagedObject
from idr.link_checks.http.readers import Reader
from idr.registry import Registry
from idr.scan_reports.popularity import scans_by_record
from idr.search import entries, filters, reader
from idr.search.entries import Entry
from idr.search.filters import among, every
from idr.search.manifest import Manifest
from idr.search.shards import ShardFile

RECORDS_SHOWN = 10

# A scan takes a target with no scheme, which other programs stored, for https.
_OTHER_SCHEME = re.compile(r"(?!https?:|localhost:)[a-z][a-z0-9+-]*:", re.IGNORECASE)
_KEYS_TRIED = 20  # for a rule, in each shard


class Use(NamedTuple):
    """A record that uses a target, and how often its key is scanned."""

    scans: int
    object_key: str


@dataclass(slots=True)
class Target:
    """A target, with counts of the records and prefix rules that use it."""

    url: str  # as it is stored
    address: str = ""  # the URL to request; empty for a template that no real key fills
    filled_from: str = ""  # the object key whose values filled the template
    scans: int = 0
    records: int = 0
    rules: int = 0
    top: list[Use] = field(default_factory=list)  # the most scanned first
    _last_key: str = ""
    _best_filler: int = -1  # the scans of that object key
    reader: Reader = field(default_factory=Reader)

    def add(
        self, scheme: Scheme, object_key: str, spelling: str, scans_by_key: Mapping[str, int]
    ) -> None:
        """Count a record that uses this target. Records must come in the order of their keys.

        A template is filled from the most scanned record that has the values for it.
        """
        identifier = entries.identifier_at(object_key)
        key = identifier._replace(qualifiers=()).path if scans_by_key else ""
        scans = scans_by_key.get(key, 0)
        self.records += 1
        self.scans += scans * (key != self._last_key)  # a key's lots share its count
        self._last_key = key
        if len(self.top) < RECORDS_SHOWN or scans > self.top[-1].scans:
            ranked = sorted([*self.top, Use(scans, object_key)], key=lambda use: -use.scans)
            self.top = ranked[:RECORDS_SHOWN]
        if not targets.PLACEHOLDER.search(self.url):
            self.address = self.url
        elif scans > self._best_filler:
            registered = _as_registered(identifier, spelling)
            if filled := targets.fill_for(self.url, scheme, registered):
                self.address, self.filled_from, self._best_filler = filled, object_key, scans


class TargetList(NamedTuple):
    """The targets that `collect` found."""

    targets: list[Target]  # the most scanned first
    left_out: int  # how many targets were not in `wanted`


def collect(
    registry: Registry,
    caller: Caller,
    scheme: Scheme,
    index: Manifest,
    wanted: Container[str] | None = None,
    is_ignored: Callable[[str], bool] = lambda _: False,
) -> TargetList:
    """Return the targets in use, or only the `wanted` ones, with their counts.

    A target that is not wanted counts as left out, unless it `is_ignored`. Both the targets and
    the counts of scans are limited to the caller's scope.
    """
    try:
        scans = scans_by_record(registry.store, scheme.namespace)
    except DamagedObject:  # they only give the order
        scans = {}
    by_url: dict[str, Target] = {}
    left_out: set[int] = set()
    for object_key, spelling, url in uses(registry, caller, scheme, index):
        if wanted is None or url in wanted:
            by_url.setdefault(url, Target(url)).add(scheme, object_key, spelling, scans)
        elif hash(url) not in left_out and not is_ignored(url):
            left_out.add(hash(url))
    rule_urls = () if caller.key_prefixes else (r.target or r.handled_by for r in scheme.rules)
    for url in filterfalse(_OTHER_SCHEME.match, rule_urls):
        if wanted is None or url in wanted:
            by_url.setdefault(url, Target(url)).rules += 1
        elif hash(url) not in left_out and not is_ignored(url):
            left_out.add(hash(url))
    return TargetList(sorted(by_url.values(), key=lambda t: (-t.scans, -t.records)), len(left_out))


def uses(
    registry: Registry, caller: Caller, scheme: Scheme, index: Manifest
) -> Iterator[tuple[str, str, str]]:
    """Give an object key, its key's spelling and a target for each public link, in key order."""
    scope = filters.in_scope(caller, scheme)

    def read(file: ShardFile, rows: str) -> list[Any]:
        return file.query(
            "SELECT DISTINCT object_key, key, url"
            " FROM aims JOIN terms USING (n) JOIN entries USING (n)"
            f" WHERE is_served AND NOT has_roles AND {rows} AND {scope.sql} ORDER BY n",
            scope.values,
        )

    found = reader.scan_shards(registry, index, read)
    return (use for use in found if not _OTHER_SCHEME.match(use[2]))


def set_readers(registry: Registry, index: Manifest, found: list[Target]) -> None:
    """Set what to ask each target for, from the media types and languages of its links."""

    def read(file: ShardFile, rows: str) -> list[Any]:
        where = f"is_served AND NOT has_roles AND {rows}"
        return file.query(f"SELECT DISTINCT url, media_type, language FROM aims WHERE {where}")

    kinds: dict[str, set[tuple[str, str]]] = {target.url: set() for target in found}
    for url, media_type, language in reader.scan_shards(registry, index, read):
        if url in kinds:
            kinds[url].add((media_type, language))
    for target in found:
        own = kinds[target.url]
        target.reader = Reader.of_links({kind for kind, _ in own}, {tag for _, tag in own})


def fill_rules(registry: Registry, scheme: Scheme, index: Manifest, found: list[Target]) -> None:
    """Set the URL to request for each prefix rule's target.

    A template is filled from a stored key under the rule's prefix, since a key that we made up
    would have no page.
    """
    unfilled = {target.url: target for target in found if target.rules and not target.address}
    for rule in scheme.rules:
        target = unfilled.get(rule.target or rule.handled_by)
        if target is None or target.address:
            continue
        if rule.target and not targets.PLACEHOLDER.search(rule.target):
            target.address = rule.target
            continue
        with_one_rule = scheme._replace(rules=(rule,))
        for entry in _entries_under(registry, scheme, index, rule):
            identifier = _as_registered(entry.identifier, entry.key)
            if match := prefix_rules.record_for(with_one_rule, identifier):
                target.address, target.filled_from = match[1].links[0].target, entry.object_key
                break


def _entries_under(
    registry: Registry, scheme: Scheme, index: Manifest, rule: Rule
) -> Iterator[Entry]:
    """Give a few entries from each shard whose keys have the rule's prefix."""
    named = scheme.key_type(rule.key_type)
    column = "company_key" if rule.company_prefix else "stored_key"
    codes: dict[str, list[str]] = {}  # by the prefix as their keys are stored
    for part in [named] if named else scheme.key_types:
        prefix = folding.folded(part, rule.company_prefix or rule.prefix)
        codes.setdefault(prefix, []).extend(scheme.codes(part.ai))
    starts = (
        every([among("ai", ais), among(f"substr({column}, 1, {len(prefix)})", [prefix])])
        for prefix, ais in codes.items()
    )
    where = every([filters.either(starts), filters.in_state(["active", "no-links", "reserved"])])

    def read(file: ShardFile, rows: str) -> list[Entry]:
        sql = f"SELECT n FROM terms WHERE {rows} AND {where.sql} LIMIT {_KEYS_TRIED}"
        return [file.entry(n) for (n,) in file.query(sql, where.values)]

    return reader.scan_shards(registry, index, read)


def _as_registered(identifier: Identifier, spelling: str) -> Identifier:
    return identifier._replace(key=spelling or identifier.key)
