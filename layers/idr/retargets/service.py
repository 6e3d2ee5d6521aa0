"""Starts a retarget."""

from idr.domain import Caller
from idr.errors import InvalidInput
from idr.jobs import runner
from idr.jobs.job import Job, new_id
from idr.registry import Registry
from idr.retargets.job import STEPS
from idr.retargets.models import NewRetarget


def start(registry: Registry, caller: Caller, new: NewRetarget) -> Job:
    """Check the request, create its job, and hand that to a worker."""
    caller.require("retarget")
    if new.namespace:
        caller.require_namespace(new.namespace)
        registry.schemes.get(new.namespace)
    if new.old == new.new:
        raise InvalidInput.at("new", "is the same as old")
    about = {"file": f"{new.old} to {new.new}", "options": new.model_dump(by_alias=True)}
    job = Job.create(registry.store, new_id(), caller, kind="retarget", **about)
    runner.submit(registry, job, STEPS)  # never in the request: only a worker may write a scheme
    return job
