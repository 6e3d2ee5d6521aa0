"""Lists changes, newest first. All that one job wrote is one entry."""

import base64
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from idr.changes.selection import Selection
from idr.domain import Caller, Document, Scheme, brands, documents
from idr.domain.records import actions
from idr.domain.records.actions import Action
from idr.domain.text import without_surrogates
from idr.errors import Conflict, DamagedObject, InvalidInput, NotFound
from idr.jobs.job import Job
from idr.limits import PAGE_BYTES
from idr.registry import Registry
from idr.repositories import change_log
from idr.search import reader, shard_cache, shards
from idr.search import service as search
from idr.search.entries import Entry
from idr.search.manifest import Manifest
from idr.search.shards import ShardFile

_NAME_CHARACTERS = 200
_ACTION = ", ".join(Action._fields)


class _Place(NamedTuple):
    """Where a change stands in the list, which has the greatest first."""

    at: str
    subject: str  # a record's object key, a job's id, or the id of an entry of the log
    version: int = 0


class _Found(NamedTuple):
    """A change. It is of one record, of a job's `records`, or else of what has this `name`."""

    place: _Place
    action: Action
    entry: Entry | None = None
    records: int = 0
    name: str = ""


def page(
    registry: Registry, caller: Caller, namespace: str, wanted: Selection, cursor: str, limit: int
) -> Document:
    """Return a page of the changes within the caller's scope."""
    caller.require_namespace(namespace)
    scheme, start = registry.schemes.for_records(namespace), _decode(cursor)

    def read(index: Manifest) -> tuple[list[_Found], str]:
        if search.is_too_large(index):
            raise Conflict(f"{namespace} is too large to list here. Use idr changes on its bucket.")
        shard_cache.prefetch(registry.store, index)
        history = _History(caller, scheme, wanted, start, limit + 1)
        # Later keys tend to be newer, and once a page is full, older changes are not read.
        for shard in (shard for shard in reversed(index.shards) if shard.file):
            with shards.open_shard(registry.store, namespace, shard) as file:
                history.add(file, file.within(shard))
        return history.found(), index.as_of

    of_records, as_of = reader.for_a_request(registry, namespace, read)
    others = islice(_logged(registry, caller, namespace, wanted, start), limit + 1)
    found = sorted([*of_records, *others], key=_place_of, reverse=True)
    views = registry.store.map(lambda one: _view(registry, caller, scheme, one), found[:limit])
    size = documents.how_many_fit(views, PAGE_BYTES)
    next_cursor = _encode(found[size - 1].place) if found[size:] else None
    return {"changes": views[:size], "asOf": as_of or None, "nextCursor": next_cursor}


class _History:
    """Collects, from one shard after another, the `most` changes that follow `start`."""

    def __init__(
        self, caller: Caller, scheme: Scheme, wanted: Selection, start: _Place | None, most: int
    ) -> None:
        self._caller, self._scheme, self._wanted = caller, scheme, wanted
        self._start, self._most = start, most
        self._single: list[_Found] = []
        self._jobs: dict[str, _Found] = {}

    def add(self, file: ShardFile, rows: str) -> None:
        """Add the changes of a shard's rows."""
        where, values = self._wanted.condition(self._caller, self._scheme, rows)
        # With `max`, SQLite takes the other columns from the row that has the greatest.
        columns = f"count(*), max(at), {_ACTION}"
        for count, _, *fields in file.query(
            f"SELECT {columns} FROM actions WHERE {where} AND job != '' GROUP BY job", values
        ):
            self._add_job(Action(*fields), count)
        where += " AND job = ''"
        if len(self._single) == self._most:
            where, values = f"{where} AND at >= ?", (*values, self._single[-1].place.at)
        if start := self._start:
            # The row that the last page ended in, or else where it would be.
            n = file.count_to(start.subject, with_it=False)
            is_own = n < file.rows and file.key_at(n) == start.subject
            where += " AND (at, n, version) < (?, ?, ?)"
            values += (start.at, n, start.version if is_own else -(2**63))
        order = "ORDER BY at DESC, n DESC, version DESC LIMIT ?"
        sql = f"SELECT n, {_ACTION} FROM actions WHERE {where} {order}"
        for n, *fields in file.query(sql, (*values, self._most)):
            action, entry = Action(*fields), file.entry(n)
            self._single.append(
                _Found(_Place(action.at, entry.object_key, action.version), action, entry)
            )
        self._single = sorted(self._single, key=_place_of, reverse=True)[: self._most]

    def found(self) -> list[_Found]:
        """Return the changes of single records, and the jobs, that follow `start`."""
        jobs = (job for job in self._jobs.values() if not self._start or job.place < self._start)
        return [*self._single, *jobs]

    def _add_job(self, last: Action, records: int) -> None:
        """Count a job's records in one shard. It stands in the list at its last write."""
        if known := self._jobs.get(last.job):
            last, records = max(last, known.action), records + known.records
        self._jobs[last.job] = _Found(_Place(last.at, last.job), last, records=records)


def _logged(
    registry: Registry, caller: Caller, namespace: str, wanted: Selection, start: _Place | None
) -> Iterator[_Found]:
    """Yield the changes to schemes, API keys, memberships and brands that the caller may see."""
    until = min(filter(None, (wanted.until, start and start.at)), default="")
    for change in change_log.newest_first(registry.store, namespace, wanted.since, until):
        by, place = change["by"], _Place(change["at"], change["id"])
        is_of_a_grant = change["action"].startswith(("key_", "member_"))
        if (
            (start is None or place < start)
            and actions.is_by(by["id"], by["name"], wanted.by)
            and caller.holds(change["namespaces"], change["keyPrefixes"])
            and (caller.may("grant") or not is_of_a_grant)
        ):
            action = Action(place.at, 0, by["id"], by["name"], change["action"], "")
            yield _Found(place, action, name=change["name"])


def _view(registry: Registry, caller: Caller, scheme: Scheme, found: _Found) -> Document:
    action, entry = found.action, found.entry
    view = {
        "at": action.at,
        "by": {"id": action.by_id, "name": action.by_name},
        "action": action.action,
        "identifier": None,
        "name": found.name,
    }
    if action.job:
        name = _file_of(registry, caller, action.job)[:_NAME_CHARACTERS]
        return view | {"name": name, "job": action.job, "records": found.records}
    if entry is None:
        return view
    url = brands.listed_url(registry.base, scheme, entry.identifier, entry.key)
    record = entry.identifier.to_members(entry.key) | {"resolverUri": url}
    name = entry.description[:_NAME_CHARACTERS]
    return view | {"identifier": url, "name": name, "record": record, "version": action.version}


def _file_of(registry: Registry, caller: Caller, job_id: str) -> str:
    """Return what a job is known by, unless its report has expired or is out of scope."""
    with suppress(NotFound, DamagedObject):
        if (job := Job.find(registry.store, job_id)).is_visible_to(caller):
            return job.file
    return ""


def _place_of(found: _Found) -> _Place:
    return found.place


def _encode(place: _Place) -> str:
    return base64.urlsafe_b64encode(documents.dump(place._asdict())).decode().rstrip("=")


def _decode(cursor: str) -> _Place | None:
    if not cursor:
        return None
    with suppress(ValueError, InvalidInput):
        document = documents.load(base64.b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", True))
        at, subject = (without_surrogates(documents.text(document, k)) for k in ("at", "subject"))
        version = documents.number(document, "version")
        if subject and abs(version) < 2**63 and Selection.from_request(at, "", "").since == at:
            return _Place(at, subject, version)
    raise InvalidInput.at("cursor", "is not one that a listing gave")
