"""Starts a rollback, and brings a deleted record back."""

from idr import clock
from idr.changes.job import STEPS
from idr.changes.models import NewRollback
from idr.changes.selection import Selection
from idr.domain import Caller, Record
from idr.domain.records import past_versions
from idr.domain.records.history_entry import Author
from idr.errors import Conflict, InvalidInput
from idr.jobs import runner
from idr.jobs.job import Job, new_id
from idr.registry import Registry
from idr.services import record_refs, scopes
from idr.services.record_refs import RecordRef


def start_rollback(registry: Registry, caller: Caller, new: NewRollback) -> Job:
    """Check the request, create its job, and hand that to a worker."""
    caller.require("undo")
    caller.require_namespace(new.namespace)
    registry.schemes.get(new.namespace)
    now = clock.timestamp()
    since, until, by = Selection.from_request(new.since, new.until, new.by or "")
    if since > now:
        raise InvalidInput.at("since", "is in the future")
    span = {"since": since, "until": min(until or now, now)}
    options = new.model_dump(by_alias=True) | span
    name = f"One person's changes since {since}" if by else f"Changes since {since}"
    job = Job.create(registry.store, new_id(), caller, kind="rollback", file=name, options=options)
    runner.submit(registry, job, STEPS)
    return job


def restore(registry: Registry, caller: Caller, ref: RecordRef, if_match: str | None) -> Record:
    """Bring a deleted record back, as it was just before it was deleted."""
    caller.require("undo")
    scheme, deleted = record_refs.stored_record(registry, caller, ref)
    name = deleted.identifier.name

    def edit(record: Record) -> Record:
        record_refs.check_version(record, if_match)
        if not record.deleted:
            raise Conflict(f"{name} is not deleted.")
        entry = next(registry.records.history(record), None)
        if entry is None or (last := past_versions.before(record, entry)).deleted:
            raise Conflict(f"The history of {name} does not say what it was. Restore a backup.")
        scopes.require_for_move(registry, caller, record, last)
        return last

    author: Author = {**caller.author, "restoredVersion": deleted.version - 1}
    return registry.records.update(scheme, deleted.identifier, edit, author, is_exact=True).record
