"""The kinds of job. To add one, give its feature a `job.py` with `STEPS`, and name it here.

The route that starts it is added like any other: see docs/contributing.md.
"""

from typing import Literal, NamedTuple

JobKind = Literal["import", "undo", "retarget", "export", "labels", "folding", "run", "rollback"]


class KindOfJob(NamedTuple):
    """What the rest of the project needs to know of a kind of job."""

    module: str  # it has `STEPS`, and is loaded only when a job needs them
    read_only_route: str = ""  # if the job changes no record, the route that starts it
    can_be_undone: bool = False  # if so, it must keep an undo journal


KINDS: dict[JobKind, KindOfJob] = {
    "import": KindOfJob("idr.imports.job", can_be_undone=True),
    "undo": KindOfJob("idr.undo.job"),
    "retarget": KindOfJob("idr.retargets.job", can_be_undone=True),
    "rollback": KindOfJob("idr.changes.job", can_be_undone=True),
    "export": KindOfJob("idr.exports.job", read_only_route="/admin/exports"),
    "labels": KindOfJob("idr.labels.job", read_only_route="/admin/labels"),
    "folding": KindOfJob("idr.refolding.job"),
    "run": KindOfJob("idr.runs.job", read_only_route="/admin/runs/<run_id>/file"),
}


def changes_records(kind: str) -> bool:
    """Return True unless jobs of this kind are known only to read."""
    return not any(name == kind and about.read_only_route for name, about in KINDS.items())
