"""Starting an import by upload, and following it."""

from idr.domain.access import Caller
from idr.errors import InvalidInput, NotFound
from idr.imports import job as jobs
from idr.imports.job import ImportJob
from idr.imports.models import NewImport
from idr.registry import Registry, Uploads


def start(registry: Registry, caller: Caller, new: NewImport) -> tuple[ImportJob, str]:
    """The job, and the URL to put its file at."""
    caller.require_write()
    if caller.namespaces is not None and not new.namespace:
        if len(caller.namespaces) > 1:
            raise InvalidInput.at("namespace", "is required with a scoped key")
        new = new.model_copy(update={"namespace": caller.namespaces[0]})
    if new.namespace:
        caller.require_namespace(new.namespace)
    inbox = _inbox(registry)
    job = ImportJob.open(registry.store, jobs.new_id(), new.filename, new, caller)
    return job, inbox.upload_url(job)


def read(registry: Registry, caller: Caller, job_id: str) -> ImportJob:
    job = ImportJob.find(registry.store, job_id)
    job.require_visible_to(caller)
    return job


def recent(
    registry: Registry, caller: Caller, cursor: str, limit: int
) -> tuple[list[ImportJob], str | None]:
    found, next_cursor = jobs.newest_first(registry.store, cursor, limit)
    return [job for job in found if job.is_visible_to(caller)], next_cursor


def _inbox(registry: Registry) -> Uploads:
    if registry.uploads:
        return registry.uploads
    if not registry.settings.imports_bucket:
        raise NotFound("This resolver has no imports bucket. Use `idr import`.")
    from idr.imports import bucket

    return bucket.of(registry.settings)
