"""The kinds of job that a worker does. An import is apart, since a file starts it."""

from importlib import import_module

from idr.jobs.job import Job
from idr.jobs.runner import Steps

# Each module has a `KIND`, and is loaded when a job needs it.
_MODULES = {
    "export": "idr.exports.job",
    "labels": "idr.labels.job",
    "retarget": "idr.retargets.job",
    "undo": "idr.undo.job",
}


def kind_of(job: Job) -> Steps:
    kind: Steps = import_module(_MODULES[job.kind]).KIND
    return kind
