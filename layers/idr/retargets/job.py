"""Runs the chunks of a retarget.

The job's rows are records and prefix rules. Each is checked again as it is changed, since the plan
may be out of date.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from idr.domain import Document, Identifier, Record, Scheme
from idr.domain.records.history_entry import Author
from idr.errors import Conflict, DamagedObject, InvalidInput
from idr.jobs import runner, undo_journal
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import change_log
from idr.retargets import plan, rules
from idr.retargets.links import Retargeter
from idr.search import entries
from idr.services import api_keys, scopes
from idr.services.effects import job_reports
from idr.services.effects.watch import Watch


class _Outcome(NamedTuple):
    """What became of one record or rule. `kind` is the count of the job that it adds to."""

    kind: str
    links: int = 0
    refusals: tuple[str, ...] = ()


def _run_chunk(registry: Registry, job: Job, number: int) -> None:
    page = plan.read_page(registry, job, number)
    if page is None:
        job.fail_chunk(number)
        return
    identifiers = list(map(entries.identifier_at, page.get("records", ())))
    journalled = registry.with_store(undo_journal.journalled(registry.store, job.id, identifiers))
    watch = Watch(journalled, is_dry_run=job.document["options"]["dryRun"])
    if "rules" in page:
        outcomes = list(_change_rules(registry, job, page))
    else:
        outcomes = _change_records(watch.registry, job, page["namespace"], identifiers)
    counts = Counter(outcome.kind for outcome in outcomes)
    counts["links"] = sum(outcome.links for outcome in outcomes)
    counts["rules"] = counts["updated"] * ("rules" in page)
    problems = [job.problem("error", text) for outcome in outcomes for text in outcome.refusals]
    job_reports.count_chunk(job, number, counts, problems, watch)


def _change_records(
    registry: Registry, job: Job, namespace: str, identifiers: list[Identifier]
) -> list[_Outcome]:
    """Retarget each record of a page that the job's caller may write."""
    scheme, replacement = registry.schemes.for_records(namespace), plan.replacement_of(job)
    retargeter = Retargeter(registry, replacement)

    def one(identifier: Identifier) -> _Outcome:
        if not scopes.covers(registry, job.caller, scheme, identifier):
            return _Outcome("skipped")
        try:
            return _change_record(registry, job, retargeter, scheme, identifier)
        except (Conflict, DamagedObject, InvalidInput) as error:
            return _Outcome("refused", 0, (f"{identifier.name}: {error}",))

    # Two records that changed at once could each close the other's loop unseen.
    if replacement.may_lead_to(registry.base):
        return list(map(one, identifiers))
    return registry.store.map(one, identifiers)


def _change_record(
    registry: Registry, job: Job, retargeter: Retargeter, scheme: Scheme, identifier: Identifier
) -> _Outcome:
    """Retarget one record."""
    refusals: list[str] = []

    def edit(record: Record) -> Record:
        record, _, refusals[:] = retargeter.apply(scheme, record)
        if (
            record.moved_to
            and retargeter.apply(scheme, registry.records.read(record.moved_to)).changes
        ):
            refusals.append(f"has just moved to {record.moved_to.name}. Run the retarget again")
        return record

    author: Author = {"writeId": job.id, **job.caller.author, "retarget": {"id": job.id}}
    links = len(registry.records.update(scheme, identifier, edit, author, is_exact=True).changes)
    kind = "updated" if links else "refused" if refusals else "unchanged"
    return _Outcome(kind, links, tuple(f"{identifier.name}: {text}" for text in refusals))


def _change_rules(registry: Registry, job: Job, page: Document) -> Iterator[_Outcome]:
    """Retarget the prefix rules of a page, in one write of their scheme."""
    namespace, schemes = page["namespace"], registry.schemes
    scheme = schemes.find(namespace)
    current = scheme.document.get("rules") or [] if scheme else []
    accepted = []
    for change in (rules.RuleChange(*pair) for pair in page["rules"]):
        if scheme is None or change.was not in current:
            # The rule is as it should be if this chunk has run before.
            yield _Outcome("updated" if change.now in current else "unchanged")
        elif problem := rules.problem(registry, scheme, change):
            before, after = map(rules.url, change)
            message = f"A rule of {namespace}: {before} cannot become {after}: {problem}"
            yield _Outcome("refused", 0, (message,))
        else:
            accepted.append(change)
            yield _Outcome("updated")
    if scheme and accepted and not job.document["options"]["dryRun"]:
        pairs: list[tuple[Document | None, Document]] = [(was, now) for was, now in accepted]
        undo_journal.add_rules(registry.store, job.id, namespace, pairs)
        schemes.change(namespace, lambda s: rules.applied(s or schemes.get(namespace), accepted))
        change_log.add(registry.store, job.caller, "scheme_saved", namespace)


STEPS = runner.Steps(plan.plan, _run_chunk).guarded(api_keys.require_still_valid)
