"""Undo as a job. Each page of the journal is a chunk, and each record in it a row."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from idr.domain.documents import Document
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records.history_entry import Author
from idr.domain.records.record import Record
from idr.errors import DamagedObject, InvalidInput, counted
from idr.jobs import runner, undo_journal
from idr.jobs.job import Job
from idr.registry import Registry
from idr.undo import reverting

_QUICK_RECORDS = 100  # few enough to put back within one request
_PAGE = 500
_LEFT_ALONE = "has changed since, and was left alone."

Outcome = tuple[str, list[str]]  # what became of a row, and what is to be said of it


def is_quick(pages: list[str]) -> bool:
    """Return True if a request can undo these pages itself. Only a worker may write a scheme."""
    is_small = 0 < sum(map(undo_journal.size, pages)) <= _QUICK_RECORDS
    return is_small and not any(map(undo_journal.is_of_rules, pages))


def _plan(registry: Registry, job: Job) -> None:
    undone = job.details["undoes"]
    if not undo_journal.exists(registry.store, undone) and _has_written(registry, undone):
        rebuild_journal(registry, undone, job.document["options"]["namespace"])
    pages = undo_journal.pages(registry.store, undone)
    job.plan(list(map(undo_journal.size, pages)), pages=pages)


def _has_written(registry: Registry, job_id: str) -> bool:
    summary = Job.find(registry.store, job_id).summary()
    return any(summary[outcome] for outcome in ("created", "updated", "failed"))


def rebuild_journal(registry: Registry, job_id: str, namespace: str) -> bool:
    """Make the journal of an import from before there were any, by reading every record."""

    def is_touched(record: Record) -> bool:
        return reverting.is_touched(record, registry.records.history(record), job_id)

    for name in [namespace] if namespace else registry.schemes.folders():
        identifiers = registry.records.in_namespace(name)
        while batch := list(islice(identifiers, _PAGE)):
            records = (r for r in registry.records.read_all(batch) if isinstance(r, Record))
            if touched := [record.identifier for record in records if is_touched(record)]:
                undo_journal.add_records(registry.store, job_id, touched)
    return undo_journal.exists(registry.store, job_id)


def _run(registry: Registry, job: Job, number: int) -> None:
    page = undo_journal.read(registry.store, job.details["undoes"], job.details["pages"][number])
    undo_page = _rules if "rules" in page else _records
    outcomes = list(undo_page(registry, job, page))
    problems = [
        job.problem("error" if outcome == "refused" else "warning", message)
        for outcome, messages in outcomes
        for message in messages
    ]
    job.count_chunk(number, Counter(outcome for outcome, _ in outcomes), problems)


def _records(registry: Registry, job: Job, page: Document) -> list[Outcome]:
    identifiers = list(filter(None, map(Identifier.from_object_key, page.get("records", ()))))
    names = {identifier.namespace for identifier in identifiers}
    schemes = {name: registry.schemes.for_records(name) for name in names}
    return registry.store.map(
        lambda i: _record(registry, job, schemes[i.namespace], i), identifiers
    )


def _record(registry: Registry, job: Job, scheme: Scheme, identifier: Identifier) -> Outcome:
    if not job.caller.covers_identifier(scheme, identifier):
        return "skipped", ["A record outside this key's scope was left alone."]
    undone = job.details["undoes"]
    left: list[str] = []

    def edit(record: Record) -> Record:
        record, left[:] = reverting.revert(record, registry.records.history(record), undone)
        return record

    author: Author = {"writeId": job.id, **job.caller.author, "undo": {"id": undone}}
    try:
        written = registry.records.update(scheme, identifier, edit, author, is_exact=True)
    except (DamagedObject, InvalidInput) as error:
        return "refused", [f"{identifier.path}: {error}"]
    messages = [f"{identifier.path}: {what} {_LEFT_ALONE}" for what in left]
    return "updated" if written.changes else "skipped" if left else "unchanged", messages


def _rules(registry: Registry, job: Job, page: Document) -> Iterator[Outcome]:
    namespace, changes = page["namespace"], page["rules"]
    scheme = registry.schemes.find(namespace)
    if scheme is None or not job.caller.is_root:
        message = f"{counted(len(changes), 'rule')} of {namespace} could not be put back."
        yield from (("skipped", [] if n else [message]) for n in range(len(changes)))
        return

    def put_back(stored: Scheme | None) -> Document:
        document = (stored or scheme).document
        present = document.get("rules", [])
        rules = (next((was for was, now in changes if now == rule), rule) for rule in present)
        return document | {"rules": list(filter(None, rules))}

    held = scheme.document.get("rules") or []
    if any(now in held for _, now in changes):
        registry.schemes.change(namespace, put_back)
    for was, now in changes:
        if now in held:
            yield "updated", []
        elif was is None or was in held:
            yield "unchanged", []
        else:
            yield "skipped", [f"A rule of {namespace} {_LEFT_ALONE}"]


STEPS = runner.Steps(_plan, _run)
