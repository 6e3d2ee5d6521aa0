"""Finds the records and prefix rules that a retarget may change.

The plan has a page for each chunk, at `_imports/plans/{job}/{page}.json`. The search index is
refreshed first, so it lacks no record that was written before the job began.
"""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice

from idr.domain import Document, Record, Scheme, documents
from idr.errors import counted
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import json_objects
from idr.retargets import rules
from idr.retargets.links import Retargeter
from idr.retargets.url_prefixes import Replacement
from idr.search import entries, filters, reader, refresh
from idr.search.manifest import Manifest
from idr.search.shards import ShardFile

PAGE = 500
TURN_SECONDS = 100.0  # a worker has 300 for two messages
_EXAMPLES = 10


def replacement_of(job: Job) -> Replacement:
    """Return the replacement that a job's options ask for."""
    options = job.document["options"]
    return Replacement(options["old"], options["new"], options.get("exact", False))


def plan(registry: Registry, job: Job) -> None:
    """Store the job's plan. If the refresh runs out of time, leave that to the next turn."""
    namespace, since = job.document["options"]["namespace"], job.document["createdAt"]
    names = [namespace]
    if not namespace:
        names = list(filter(job.caller.covers_namespace, registry.schemes.namespaces()))
    schemes = list(filter(None, map(registry.schemes.find, names)))
    give_up = time.monotonic() + TURN_SECONDS
    indexes: list[Manifest] = []
    for scheme in schemes:
        index = refresh.refresh(registry, scheme.namespace, give_up - time.monotonic(), since)
        if index.as_of < since:
            return  # the refresh goes on in the next turn
        indexes.append(index)
    planner = _Planner(registry, job)
    for scheme, index in zip(schemes, indexes, strict=True):
        planner.add_rules(scheme)
        planner.add_records(scheme, index)
    planner.finish()


def read_page(registry: Registry, job: Job, number: int) -> Document | None:
    """Return the page of the plan for a chunk, or None if it has gone."""
    return json_objects.read(registry.store, _key(job, job.details["pages"][number]))


class _Planner:
    """Writes the pages of a plan, and collects the counts and examples of its preview."""

    def __init__(self, registry: Registry, job: Job) -> None:
        self._registry, self._job, self._replacement = registry, job, replacement_of(job)
        self._pages: dict[str, int] = {}
        self._counts = Counter(records=0, links=0, rules=0)
        self._examples: list[Document] = []
        self._warnings: list[str] = []

    def add_rules(self, scheme: Scheme) -> None:
        namespace, changes = scheme.namespace, list(rules.changes(scheme, self._replacement))
        if changes and not self._job.caller.may_change_scheme(namespace):
            number = counted(len(changes), "rule")
            self._warnings.append(f"Only the root key can move {number} of {namespace}.")
        elif changes:
            self._add_page(scheme, "rules", list(map(list, changes)))
            valid = (c for c in changes if not rules.problem(self._registry, scheme, c))
            for was, now in islice(valid, 2):
                self._add_example(f"/{namespace}", "A rule", rules.url(was), rules.url(now))

    def add_records(self, scheme: Scheme, index: Manifest) -> None:
        keys = self._candidates(scheme, index)
        while page := list(islice(keys, PAGE)):
            self._add_page(scheme, "records", page)
            self._add_record_examples(scheme, page[: _EXAMPLES - len(self._examples)])

    def finish(self) -> None:
        self._job.plan(
            list(self._pages.values()),
            pages=list(self._pages),
            preview={**self._counts, "examples": self._examples},
            remarks=[self._job.problem("warning", text) for text in self._warnings],
        )

    def _candidates(self, scheme: Scheme, index: Manifest) -> Iterator[str]:
        """Yield the object key of each record in scope that has a target to replace."""
        scope, damaged = filters.in_scope(self._job.caller, scheme), 0
        began, just_moved = self._job.document["createdAt"], list[str]()

        def read(file: ShardFile, rows: str) -> list[tuple[str, str]]:
            nonlocal damaged
            where = f"WHERE {rows} AND {scope.sql}"
            sql = f"SELECT count(*) FROM terms {where} AND state = 'damaged'"
            damaged += file.query(sql, scope.values)[0][0]
            sql = f"SELECT n FROM terms {where} AND state = 'moved' AND updated_at >= ?"
            just_moved.extend(file.key_at(n) for (n,) in file.query(sql, [*scope.values, began]))
            return file.query(
                "SELECT object_key, url FROM aims JOIN terms USING (n) JOIN entries USING (n)"
                f" {where} AND instr(lower(url), ?) ORDER BY n",
                [*scope.values, self._replacement.search_text],
            )

        found = reader.scan_shards(self._registry, index, read)
        for key, links in groupby(key for key, url in found if self._replacement.apply(url)):
            self._counts["links"] += sum(1 for _ in links)
            yield key
        # The links of a record that moved during the refresh may be in the index under neither key.
        yield from just_moved
        if damaged:
            number = counted(damaged, "damaged record")
            self._warnings.append(f"{number} of {scheme.namespace} could not be looked at.")

    def _add_record_examples(self, scheme: Scheme, keys: list[str]) -> None:
        retargeter = Retargeter(self._registry, self._replacement)
        for record in self._registry.records.read_all(list(map(entries.identifier_at, keys))):
            if isinstance(record, Record):
                for before, after in retargeter.apply(scheme, record).changes[:1]:
                    self._add_example(record.identifier.name, record.description, before, after)

    def _add_example(self, path: str, description: str, before: str, after: str) -> None:
        if len(self._examples) < _EXAMPLES:
            example = {"path": path, "description": description, "before": before, "after": after}
            self._examples.append(example)

    def _add_page(self, scheme: Scheme, kind: str, rows: list[str] | list[list[Document]]) -> None:
        """Store a page, named for its content so that two planners cannot spoil each other's."""
        body = documents.dump({"namespace": scheme.namespace, kind: rows})
        name = hashlib.sha256(body).hexdigest()[:16]
        self._registry.store.put(_key(self._job, name), body)
        self._pages[name] = len(rows)
        self._counts[kind] += len(rows)


def _key(job: Job, page: str) -> str:
    return f"_imports/plans/{job.id}/{page}.json"
