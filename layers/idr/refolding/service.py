"""Starts the job that saves a scheme, when its request has run out of time."""

from idr import deadline
from idr.domain import Caller, Document, documents
from idr.domain.editions import edit_warnings
from idr.jobs import runner
from idr.jobs.job import Job, new_id
from idr.refolding.job import STEPS, Change, change_key
from idr.registry import Registry
from idr.services import schemes
from idr.services.maintenance.fold_migration import TooManyKeys


def start(registry: Registry, caller: Caller, unfinished: TooManyKeys) -> Document:
    """Hand the change to a worker, and return its job. Raise `unfinished` if there is no worker."""
    if not (registry.worker or registry.settings.import_queue_url):
        raise unfinished
    stored, old, document = unfinished.stored, unfinished.old, unfinished.document
    change = Change(stored and schemes.etag(stored), old.document, document)
    warnings = edit_warnings.warnings(old, schemes.successor(old, document), has_records=True)
    about = {"file": f"The scheme {old.namespace}", "options": {"namespace": old.namespace}}
    with deadline.lifted():  # the request's time is used up, and half a job would be worse
        job_id = new_id()
        registry.store.put(change_key(job_id), documents.dump(change._asdict()))
        job = Job.create(registry.store, job_id, caller, kind="folding", **about)
        runner.submit(registry, job, STEPS)
    return job.summary() | {"warnings": warnings}
