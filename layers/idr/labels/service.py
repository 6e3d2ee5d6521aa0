"""Starts a job that makes labels, and lists the choices for one."""

from collections.abc import Iterator

from idr.domain import Caller, Document
from idr.errors import Fault, InvalidInput, raise_if_any
from idr.jobs import outputs, runner
from idr.jobs.job import Job, new_id
from idr.labels import listed_codes, paper_sizes, printed_urls, selection
from idr.labels.job import STEPS
from idr.labels.models import NewLabels
from idr.labels.style import Style
from idr.registry import Registry
from idr.services import run_refs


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
    if new.namespace:
        caller.require_namespace(new.namespace)
    style = check_layout(new)
    raise_if_any(_selection_faults(new))
    options = new.model_dump(by_alias=True)
    options["namespace"], listed = _check_selection(registry, caller, options)
    del options["identifiers"]  # every listing of jobs has their options
    outputs.place_for(registry)
    job = Job.create(
        registry.store,
        new_id(),
        caller,
        kind="labels",
        file=outputs.filename(
            "labels", [options["namespace"]], "pdf" if new.format == "pdf" else "zip"
        ),
        options=options,
        base=registry.base,  # the one that the warnings are about
        warnings=printed_urls.warnings(registry.base) + style.warnings(),
        output=None,
        suitsLabel="module_size" not in new.model_fields_set,
        **listed,
    )
    runner.submit(registry, job, STEPS)
    return job


def check_layout(new: NewLabels) -> Style:
    """Refuse options that no labels could be drawn with. Return the style of their codes."""
    style = Style.from_options(new.model_dump(by_alias=True))
    if new.label_size:
        paper_sizes.own_size(new.label_size)
    raise_if_any(_layout_faults(new))
    return style


def _check_selection(registry: Registry, caller: Caller, options: Document) -> tuple[str, Document]:
    """Return the labels' namespace, and what the job must store of a list or a run."""
    if options["run"]:
        _, run = run_refs.stored_run(registry, caller, options["run"], options["namespace"])
        return run.product.namespace, {"count": len(listed_codes.run_span(run.size, options))}
    if options["identifiers"]:
        namespace, paths = listed_codes.checked_paths(registry, caller, options)
        if not (paths := selection.span(paths, options)):
            raise InvalidInput.at("offset", "must be less than the number of identifiers")
        return namespace, {"count": len(paths), "paths": paths}
    selection.check(registry, caller, options)
    return options["namespace"], {}


def _layout_faults(new: NewLabels) -> Iterator[Fault]:
    stock = paper_sizes.label_sizes(new.paper, new.per_sheet)
    if new.label_size and (new.per_sheet or new.format != "pdf"):
        yield Fault("labelSize", "is for a PDF with one label on each page")
    if new.start_at > 1 and (new.label_size or new.format != "pdf"):
        yield Fault("startAt", "is for sheets of labels")
    elif stock and new.start_at > stock[0].per_sheet:
        yield Fault("startAt", f"must be from 1 to {stock[0].per_sheet}, the places on a sheet")
    if not stock:
        sizes = ", ".join(str(s.per_sheet) for s in paper_sizes.label_sizes(new.paper, None))
        yield Fault("perSheet", f"must be one of {sizes} on this paper")


def _selection_faults(new: NewLabels) -> Iterator[Fault]:
    is_listed = new.identifiers or new.run
    if not (new.namespace or is_listed):
        yield Fault("namespace", "is required")
    names_records = new.q or new.state or new.identification_key_type or new.identification_key
    if (is_listed and names_records) or (new.identifiers and new.run):
        yield Fault("run" if new.run else "identifiers", "cannot be given with another selection")
    if new.identification_key and (new.q or new.state):
        yield Fault("q", "cannot be given with identificationKey")
    if new.identification_key and not new.identification_key_type:
        yield Fault("identificationKeyType", "is required with identificationKey")
    if not new.identification_key and new.qualifier_path not in ("", "/"):
        yield Fault("identificationKey", "is required with qualifierPath")
