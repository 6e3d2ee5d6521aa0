"""Starting an import: its job, and a URL to upload its file to."""

from idr.domain import Caller
from idr.errors import InvalidInput, NotFound
from idr.imports.models import NewImport
from idr.imports.stored_job import ImportJob
from idr.jobs.job import new_id
from idr.registry import Registry, Uploads


def start(registry: Registry, caller: Caller, new: NewImport) -> tuple[ImportJob, str]:
    """Create an import's job. Return it, and the URL to upload its file to."""
    caller.require("replace" if new.mode == "replace" else "edit")
    if caller.namespaces is not None and not new.namespace:
        if len(caller.namespaces) > 1:
            raise InvalidInput.at("namespace", "is required with a scoped key")
        new = new.model_copy(update={"namespace": caller.namespaces[0]})
    if new.namespace:
        caller.require_namespace(new.namespace)
    uploads = _uploads(registry)
    job = ImportJob.open(registry.store, new_id(), new.filename, new, caller)
    return job, uploads.upload_url(job)


def _uploads(registry: Registry) -> Uploads:
    """Return what takes uploads: the local server's folder, or the imports bucket."""
    if registry.uploads:
        return registry.uploads
    if not registry.settings.imports_bucket:
        raise NotFound("This resolver has no imports bucket. Use `idr import`.")
    from idr.imports import bucket

    return bucket.from_settings(registry.settings)
