"""Starting an export."""

from idr.domain import Caller
from idr.errors import NotFound, UnknownNamespace
from idr.exports.job import STEPS
from idr.exports.models import NewExport
from idr.jobs import outputs, runner
from idr.jobs.job import Job, new_id
from idr.registry import Registry
from idr.services.schemes import deleted_with_records


def start(registry: Registry, caller: Caller, new: NewExport) -> Job:
    """Start an export, and return its job."""
    outputs.place_for(registry)  # raises now if there is nowhere to keep the file
    namespaces = _namespaces(registry, caller, new.namespaces)
    file = outputs.filename("export", namespaces, new.format)
    options = {"namespaces": namespaces, "format": new.format}
    members = {"kind": "export", "file": file, "options": options, "output": None}
    job = Job.create(registry.store, new_id(), caller, **members)
    runner.submit(registry, job, STEPS)
    return job


def _namespaces(registry: Registry, caller: Caller, named: list[str]) -> list[str]:
    """Return the namespaces to export: those named, or else all that the caller's scope covers."""
    available = list(filter(registry.schemes.can_hold, registry.schemes.namespaces()))
    if caller.is_root and not (named and set(named) <= set(available)):
        available += [scheme.namespace for scheme in deleted_with_records(registry)]
    for namespace in named:
        caller.require_namespace(namespace)
        if namespace not in available:
            raise UnknownNamespace(namespace)
    if chosen := list(dict.fromkeys(named or filter(caller.covers_namespace, available))):
        return chosen
    # An empty backup must not be mistaken for a good one.
    raise NotFound("There is nothing to export: this key covers no scheme.")
