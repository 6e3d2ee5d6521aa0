"""Undo as a job. Each page of the journal is a chunk, and each record in it a row."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from idr import clock
from idr.domain import Document, Identifier, Record, Scheme
from idr.domain.records.history_entry import Author
from idr.errors import Conflict, DamagedObject, InvalidInput, NotFound, counted
from idr.jobs import runner, undo_journal
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import change_log
from idr.services import api_keys, scopes
from idr.services.effects import job_reports
from idr.services.effects.watch import Watch
from idr.undo import journal_search, reverting

TURN_SECONDS = 100.0  # a worker has 300 for two messages

_QUICK_RECORDS = 100  # few enough to put back within one request
_LEFT_ALONE = "has changed since, and was left alone."

Outcome = tuple[str, list[str]]  # what became of a record or a rule, and its messages


def is_quick(pages: list[str]) -> bool:
    """Return True if a request can undo these pages itself. Only a worker may write a scheme."""
    is_small = 0 < sum(map(undo_journal.size, pages)) <= _QUICK_RECORDS
    return is_small and not any(map(undo_journal.is_of_rules, pages))


def _plan(registry: Registry, job: Job) -> None:
    """List the journal's pages. If it must first be made and time runs out, go on next turn."""
    undone, namespace = job.details["undoes"], job.document["options"]["namespace"]
    if journal_search.is_needed(registry, undone, _find(registry, undone)):
        job.update(searchedAt=clock.timestamp())  # so that it does not count as silent
        if not journal_search.go_on(registry, undone, namespace, TURN_SECONDS):
            return
    pages = undo_journal.pages(registry.store, undone)
    job.plan(list(map(undo_journal.size, pages)), pages=pages)


def _find(registry: Registry, job_id: str) -> Job | None:
    with suppress(NotFound):
        return Job.find(registry.store, job_id)
    return None


def rebuild_journal(registry: Registry, job_id: str, namespace: str) -> bool:
    """Make the whole undo journal of an import that has none, by reading every record.

    Return False if the import changed nothing. The namespace "" means all of them.
    """
    journal_search.go_on(registry, job_id, namespace)
    if not (is_found := undo_journal.exists(registry.store, job_id)):
        journal_search.forget(registry, job_id)  # the id may be mistyped
    return is_found


def _run(registry: Registry, job: Job, number: int) -> None:
    page = undo_journal.read(registry.store, job.details["undoes"], job.details["pages"][number])
    if not page:
        job.fail_chunk(number)
        return
    undo_page = _undo_rules if "rules" in page else _undo_records
    watch = Watch(registry, is_dry_run=_is_dry_run(job))
    outcomes = list(undo_page(watch.registry, job, page))
    problems = [
        job.problem("error" if outcome == "refused" else "warning", message)
        for outcome, messages in outcomes
        for message in messages
    ]
    counts = Counter(outcome for outcome, _ in outcomes)
    job_reports.count_chunk(job, number, counts, problems, watch)


def _is_dry_run(job: Job) -> bool:
    return bool(job.document["options"].get("dryRun"))


def _undo_records(registry: Registry, job: Job, page: Document) -> list[Outcome]:
    identifiers = list(filter(None, map(Identifier.from_object_key, page.get("records", ()))))
    names = {identifier.namespace for identifier in identifiers}
    schemes = {name: registry.schemes.for_records(name) for name in names}
    return registry.store.map(
        lambda i: _undo_record(registry, job, schemes[i.namespace], i), identifiers
    )


def _undo_record(registry: Registry, job: Job, scheme: Scheme, identifier: Identifier) -> Outcome:
    if not scopes.covers(registry, job.caller, scheme, identifier):
        return "skipped", ["A record outside this key's scope was left alone."]
    undone = job.details["undoes"]
    left_alone: list[str] = []

    def edit(record: Record) -> Record:
        record, left_alone[:] = reverting.revert(record, registry.records.history(record), undone)
        return record

    author: Author = {"writeId": job.id, **job.caller.author, "undo": {"id": undone}}
    try:
        written = registry.records.update(scheme, identifier, edit, author, is_exact=True)
    except (Conflict, DamagedObject, InvalidInput) as error:
        return "refused", [f"{identifier.name}: {error}"]
    messages = [f"{identifier.name}: {what} {_LEFT_ALONE}" for what in left_alone]
    return "updated" if written.changes else "skipped" if left_alone else "unchanged", messages


def _undo_rules(registry: Registry, job: Job, page: Document) -> Iterator[Outcome]:
    """Put back the rules on a page that have not changed since, and yield an outcome for each."""
    namespace, changes = page["namespace"], page["rules"]
    scheme = registry.schemes.find(namespace)
    if scheme is None or not job.caller.may_change_scheme(namespace):
        message = f"{counted(len(changes), 'rule')} of {namespace} could not be put back."
        yield from (("skipped", [] if n else [message]) for n in range(len(changes)))
        return

    def put_back(stored: Scheme | None) -> Document:
        document = (stored or scheme).document
        present = document.get("rules", [])
        rules = (next((was for was, now in changes if now == rule), rule) for rule in present)
        return document | {"rules": list(filter(None, rules))}

    stored_rules = scheme.document.get("rules") or []
    if any(now in stored_rules for _, now in changes) and not _is_dry_run(job):
        registry.schemes.change(namespace, put_back)
        change_log.add(registry.store, job.caller, "scheme_saved", namespace)
    for was, now in changes:
        if now in stored_rules:
            yield "updated", []
        elif was is None or was in stored_rules:
            yield "unchanged", []
        else:
            yield "skipped", [f"A rule of {namespace} {_LEFT_ALONE}"]


STEPS = runner.Steps(_plan, _run).guarded(api_keys.require_still_valid)
