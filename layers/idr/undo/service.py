"""Starting an undo."""

from idr.domain import Caller
from idr.errors import Conflict, NotFound, quoted
from idr.jobs import runner, undo_journal
from idr.jobs.job import Job, is_id, new_id
from idr.jobs.kinds import KINDS
from idr.registry import Registry
from idr.undo import journal_search
from idr.undo.job import STEPS, is_quick, rebuild_journal


def start(
    registry: Registry,
    caller: Caller,
    job_id: str,
    *,
    is_waited_for: bool = False,
    is_dry_run: bool = False,
) -> Job:
    """Start the undo of an import or a retarget, and return its job.

    With `is_waited_for`, the undo runs here, and may search every record if the journal is gone.
    """
    caller.require("undo")
    done = _undoable(registry, caller, job_id)
    pages = undo_journal.pages(registry.store, job_id)
    if done is None and not (pages or (is_waited_for and rebuild_journal(registry, job_id, ""))):
        raise _nothing_to_undo(job_id)
    file, options = (done.file, done.document["options"]) if done else (job_id, {"namespace": ""})
    options = options | {"dryRun": True} if is_dry_run else options
    members = {"kind": "undo", "undoes": job_id, "file": file, "options": options}
    job = Job.create(registry.store, new_id(), caller, **members)
    if done and not is_dry_run:
        done.update(undoneBy=job.id)
    is_short = is_quick(pages) and not journal_search.is_needed(registry, job_id, done)
    runner.submit(registry, job, STEPS, is_quick=is_waited_for or is_short)
    return job


def _undoable(registry: Registry, caller: Caller, job_id: str) -> Job | None:
    """Return the job to undo, or raise if it cannot be undone.

    The root key gets None for a job whose report has expired, or that was killed before it had one.
    """
    try:
        job = Job.find_visible(registry.store, caller, job_id)
    except NotFound:
        if caller.is_root and is_id(job_id):
            return None
        raise _nothing_to_undo(job_id) from None
    if not KINDS[job.kind].can_be_undone or job.document["options"].get("dryRun"):
        raise Conflict(
            "Only an import, a retarget or a rollback that was no dry run can be undone."
        )
    summary = job.summary()
    if summary["status"] in ("waiting", "running") or summary["chunks"]["running"]:
        raise Conflict(f"This {job.kind} is still running. Undo it once it has ended.")
    return job


def _nothing_to_undo(job_id: str) -> NotFound:
    return NotFound(f"No import or retarget with the id {quoted(job_id)} has changed anything.")
