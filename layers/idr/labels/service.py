"""Starts a job that makes labels, and lists the choices for one."""

from collections.abc import Iterator

from idr.domain import Caller, Document
from idr.errors import Fault, raise_if_any
from idr.jobs import outputs, runner
from idr.jobs.job import Job, new_id
from idr.labels import paper_sizes, printed_urls, selection
from idr.labels.job import STEPS
from idr.labels.models import NewLabels
from idr.labels.style import Style
from idr.registry import Registry


def choices(registry: Registry) -> Document:
    """Return what a request for labels can choose from, and any warning about the base URL."""
    return {
        "baseUrl": registry.base,
        "warnings": printed_urls.warnings(registry.base),
        "defaultNamespace": registry.settings.default_namespace,
        "sheets": [
            {"paper": s.paper, "perSheet": s.per_sheet, "width": s.width, "height": s.height}
            for s in paper_sizes.LABEL_SIZES
        ],
    }


def start(registry: Registry, caller: Caller, new: NewLabels) -> Job:
    """Check a request for labels, and start its job."""
    caller.require_namespace(new.namespace)
    options = new.model_dump(by_alias=True)
    style = Style.from_options(options)
    raise_if_any(_faults(new))
    selection.check(registry, caller, options)
    outputs.place_for(registry)
    job = Job.create(
        registry.store,
        new_id(),
        caller,
        kind="labels",
        file=outputs.filename("labels", [new.namespace], "pdf" if new.format == "pdf" else "zip"),
        options=options,
        base=registry.base,  # the one that the warnings are about
        warnings=printed_urls.warnings(registry.base) + style.warnings(),
        output=None,
    )
    runner.submit(registry, job, STEPS)
    return job


def _faults(new: NewLabels) -> Iterator[Fault]:
    if not paper_sizes.label_sizes(new.paper, new.per_sheet):
        sizes = ", ".join(str(s.per_sheet) for s in paper_sizes.label_sizes(new.paper, None))
        yield Fault("perSheet", f"must be one of {sizes} on this paper")
    if new.identification_key and (new.q or new.state):
        yield Fault("q", "cannot be given with identificationKey")
    if new.identification_key and not new.identification_key_type:
        yield Fault("identificationKeyType", "is required with identificationKey")
    if not new.identification_key and new.qualifier_path not in ("", "/"):
        yield Fault("identificationKey", "is required with qualifierPath")
