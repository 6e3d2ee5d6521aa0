"""A rollback as a job. The search index says which records to visit, and history what to do."""

import hashlib
from collections import Counter
from functools import partial
from itertools import islice, takewhile

from idr.changes import reverting
from idr.changes.selection import Selection
from idr.domain import Identifier, Record, Scheme, documents
from idr.domain.records import actions
from idr.domain.records.history_entry import Author
from idr.errors import Conflict, DamagedObject, Forbidden, InvalidInput
from idr.jobs import runner, undo_journal
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import json_objects
from idr.search import entries, reader, refresh
from idr.search.shards import ShardFile
from idr.services import api_keys, scopes
from idr.services.effects import job_reports
from idr.services.effects.watch import Watch

PAGE = 500
TURN_SECONDS = 100.0  # a worker has 300 for two messages

_Outcome = tuple[list[str], list[str]]  # what a record counts as, and its messages


def _selection(job: Job) -> Selection:
    options = job.document["options"]
    return Selection(options["since"], options["until"], options["by"] or "")


def _plan(registry: Registry, job: Job) -> None:
    """List the records that have selected changes, once the index has every one of those."""
    namespace, began = job.document["options"]["namespace"], job.document["createdAt"]
    scheme = registry.schemes.get(namespace)
    index = refresh.refresh(registry, namespace, TURN_SECONDS, began)
    if index.as_of < began:
        return  # the refresh goes on in the next turn

    def read(file: ShardFile, rows: str) -> list[str]:
        where, values = _selection(job).condition(job.caller, scheme, rows)
        changed = f"SELECT n FROM actions WHERE {where}"
        sql = f"SELECT object_key FROM entries WHERE n IN ({changed}) ORDER BY n"
        return [key for (key,) in file.query(sql, values)]

    keys, pages = reader.scan_shards(registry, index, read), {}
    while page := list(islice(keys, PAGE)):
        # It is named for its content, so that two planners cannot spoil each other's.
        body = documents.dump({"records": page})
        name = hashlib.sha256(body).hexdigest()[:16]
        registry.store.put(_key(job, name), body)
        pages[name] = len(page)
    job.plan(list(pages.values()), pages=list(pages))


def _run_chunk(registry: Registry, job: Job, number: int) -> None:
    if not (page := json_objects.read(registry.store, _key(job, job.details["pages"][number]))):
        job.fail_chunk(number)
        return
    options, identifiers = (
        job.document["options"],
        list(map(entries.identifier_at, page["records"])),
    )
    scheme = registry.schemes.for_records(options["namespace"])
    store = undo_journal.journalled(registry.store, job.id, identifiers)
    watch = Watch(registry.with_store(store), is_dry_run=options["dryRun"])
    outcomes = registry.store.map(lambda i: _roll_back(watch.registry, job, scheme, i), identifiers)
    problems = [
        job.problem("error" if "refused" in kinds else "warning", message)
        for kinds, messages in outcomes
        for message in messages
    ]
    counts = Counter(kind for kinds, _ in outcomes for kind in kinds)
    job_reports.count_chunk(job, number, counts, problems, watch)


def _roll_back(registry: Registry, job: Job, scheme: Scheme, identifier: Identifier) -> _Outcome:
    kept: list[str] = []
    left_alone: list[str] = []

    def edit(record: Record) -> Record:
        history = registry.records.history(record)
        back, kept[:], left_alone[:] = reverting.roll_back(
            record, history, _selection(job), partial(_has_other_changes, registry, job)
        )
        scopes.require_for_move(registry, job.caller, record, back)
        return back

    author: Author = {"writeId": job.id, **job.caller.author, "rollback": {"id": job.id}}
    try:
        scopes.require(registry, job.caller, scheme, identifier)
        written = registry.records.update(scheme, identifier, edit, author, is_exact=True)
    except (Conflict, DamagedObject, Forbidden, InvalidInput) as error:
        return ["refused"], [f"{identifier.name}: {error}"]
    messages = [f"{identifier.name} is kept: {reason}." for reason in kept]
    messages += [
        f"{identifier.name}: {what} has changed since, and was left alone." for what in left_alone
    ]
    outcome = "updated" if written.changes else "skipped" if messages else "unchanged"
    return [outcome, *["kept"] * bool(kept)], messages


def _has_other_changes(registry: Registry, job: Job, start: Identifier, since: str) -> bool:
    """Return True if a record, or one that it has moved to, has a change that is to stay.

    Undos and rollbacks do not count, since they only put things back.
    """
    seen, wanted = {start}, _selection(job)
    record = registry.records.read(start)
    while True:
        history = registry.records.history(record)
        for entry in takewhile(lambda entry: actions.of_entry(entry).at >= since, history):
            if not (
                entry.keys() & {"undo", "rollback"} or wanted.includes(actions.of_entry(entry))
            ):
                return True
        if record.moved_to is None or record.moved_to in seen:
            return False
        seen.add(record.moved_to)
        record = registry.records.read(record.moved_to)


def _key(job: Job, page: str) -> str:
    return f"_imports/plans/{job.id}/{page}.json"


STEPS = runner.Steps(_plan, _run_chunk).guarded(api_keys.require_still_valid)
