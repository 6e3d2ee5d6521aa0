"""Finding what a retarget may change: `_imports/plans/{job}/{page}.json`, a chunk each.

The catalogue is first refreshed, so it lacks no record that was written before the job began.
"""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice

from idr.domain import documents
from idr.domain.documents import Document
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records.record import Record
from idr.errors import counted
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import json_objects
from idr.retargets import rules
from idr.retargets.links import Mover
from idr.retargets.url_prefixes import Move
from idr.search import entries, filters, reader, refresh
from idr.search.manifest import Contents
from idr.search.shards import Opened

PAGE = 500
TURN_SECONDS = 100.0  # a worker has 300 for two messages
_EXAMPLES = 10


def move_of(job: Job) -> Move:
    options = job.document["options"]
    return Move(options["old"], options["new"], options.get("exact", False))


def plan(registry: Registry, job: Job) -> None:
    namespace, since = job.document["options"]["namespace"], job.document["createdAt"]
    names = (
        [namespace]
        if namespace
        else filter(job.caller.covers_namespace, registry.schemes.namespaces())
    )
    schemes = list(filter(None, map(registry.schemes.find, names)))
    give_up = time.monotonic() + TURN_SECONDS
    catalogues: list[Contents] = []
    for scheme in schemes:
        listed = refresh.refresh(registry, scheme.namespace, give_up - time.monotonic(), since)
        if listed.as_of < since:
            return  # the refresh goes on in the next turn
        catalogues.append(listed)
    planner = _Planner(registry, job)
    for scheme, listed in zip(schemes, catalogues, strict=True):
        planner.add_rules(scheme)
        planner.add_records(scheme, listed)
    planner.finish()


def read_page(registry: Registry, job: Job, number: int) -> Document | None:
    return json_objects.read(registry.store, _key(job, job.details["pages"][number]))


class _Planner:
    def __init__(self, registry: Registry, job: Job) -> None:
        self._registry, self._job, self._move = registry, job, move_of(job)
        self._pages: dict[str, int] = {}
        self._counts = Counter(records=0, links=0, rules=0)
        self._examples: list[Document] = []
        self._remarks: list[str] = []

    def add_rules(self, scheme: Scheme) -> None:
        namespace, changes = scheme.namespace, list(rules.changes(scheme, self._move))
        if changes and not self._job.caller.is_root:
            number = counted(len(changes), "rule")
            self._remarks.append(f"Only the root key can move {number} of {namespace}.")
        elif changes:
            self._add_page(scheme, "rules", list(map(list, changes)))
            sound = (c for c in changes if not rules.problem(self._registry, scheme, c))
            for was, now in islice(sound, 2):
                self._add_example(f"/{namespace}", "A rule", rules.url(was), rules.url(now))

    def add_records(self, scheme: Scheme, listed: Contents) -> None:
        keys = self._candidates(scheme, listed)
        while page := list(islice(keys, PAGE)):
            self._add_page(scheme, "records", page)
            self._try_out(scheme, page[: _EXAMPLES - len(self._examples)])

    def finish(self) -> None:
        self._job.plan(
            list(self._pages.values()),
            pages=list(self._pages),
            preview={**self._counts, "examples": self._examples},
            remarks=[self._job.problem("warning", text) for text in self._remarks],
        )

    def _candidates(self, scheme: Scheme, listed: Contents) -> Iterator[str]:
        scope, damaged = filters.in_scope(self._job.caller, scheme), 0

        def read(file: Opened, rows: str) -> list[tuple[str, str]]:
            nonlocal damaged
            where = f"WHERE {rows} AND {scope.sql}"
            sql = f"SELECT count(*) FROM terms {where} AND state = 'damaged'"
            damaged += file.ask(sql, scope.values)[0][0]
            return file.ask(
                "SELECT object_key, url FROM aims JOIN terms USING (n) JOIN entries USING (n)"
                f" {where} AND instr(lower(url), ?) ORDER BY n",
                [*scope.values, self._move.clue],
            )

        found = reader.through(self._registry, listed, read)
        for key, links in groupby(key for key, url in found if self._move.apply(url)):
            self._counts["links"] += sum(1 for _ in links)
            yield key
        if damaged:
            number = counted(damaged, "damaged record")
            self._remarks.append(f"{number} of {scheme.namespace} could not be looked at.")

    def _try_out(self, scheme: Scheme, keys: list[str]) -> None:
        mover = Mover(self._registry, self._move)
        for record in self._registry.records.read_all(list(map(entries.identifier_at, keys))):
            if isinstance(record, Record):
                for before, after in mover.moved(scheme, record).changes[:1]:
                    self._add_example(record.identifier.path, record.description, before, after)

    def _add_example(self, path: str, description: str, before: str, after: str) -> None:
        if len(self._examples) < _EXAMPLES:
            example = {"path": path, "description": description, "before": before, "after": after}
            self._examples.append(example)

    def _add_page(self, scheme: Scheme, kind: str, rows: list[str] | list[list[Document]]) -> None:
        """A page is named for its content, so two planners cannot spoil each other's."""
        body = documents.dump({"namespace": scheme.namespace, kind: rows})
        name = hashlib.sha256(body).hexdigest()[:16]
        self._registry.store.put(_key(self._job, name), body)
        self._pages[name] = len(rows)
        self._counts[kind] += len(rows)


def _key(job: Job, page: str) -> str:
    return f"_imports/plans/{job.id}/{page}.json"
