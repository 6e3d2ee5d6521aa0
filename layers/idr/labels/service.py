"""Asking for labels."""

from collections.abc import Iterator
from typing import Literal

from pydantic import ConfigDict, Field, StrictBool

from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.errors import Fault, refuse
from idr.jobs import outputs, runner
from idr.jobs.job import Job, new_id
from idr.labels import paper_sizes, printed_urls, selection
from idr.labels.job import KIND
from idr.labels.style import USUAL_MODULE, Style
from idr.models.base import Model, Text
from idr.registry import Registry


class NewLabels(Model):
    # A misspelt `q` must not print the whole namespace.
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"namespace": "gs1"}]}
    )

    namespace: Text
    q: Text = Field("", description="A search, as for `GET /admin/records`.")
    state: Text = Field("", description="States to keep, with commas between them.")
    identification_key_type: Text = ""
    identification_key: Text = Field("", description="With its type, names one record.")
    qualifier_path: Text = "/"
    offset: int = Field(0, ge=0, le=10**9, description="Records to pass over, in key order.")
    limit: int | None = Field(None, ge=1, le=10**9, description="The most records to take.")
    format: Literal["pdf", "svg", "png", "eps"] = Field(
        "pdf", description="`pdf` is label sheets. The others are a ZIP of such files."
    )
    symbology: Literal["qr", "datamatrix"] = "qr"
    module_size: float = Field(USUAL_MODULE, description="In millimetres, from 0.1 to 5.")
    quiet_zone: int | None = Field(None, description="In modules: 4, or 1 for Data Matrix.")
    error_correction: Literal["L", "M", "Q", "H"] | None = Field(None, description="QR only: M.")
    short: StrictBool = Field(True, description="Leave the default namespace out of URLs.")
    paper: Literal["a4", "letter"] = "a4"
    per_sheet: int | None = Field(None, description="Default: the most that fit.")
    copies: int = Field(1, ge=1, le=1000, description="Of each label, on sheets.")
    outlines: StrictBool = Field(False, description="Lines to cut along.")


class LabelSheet(Model):
    paper: Literal["a4", "letter"]
    per_sheet: int
    width: float = Field(description="Of a label, in millimetres.")
    height: float


class LabelChoices(Model):
    base_url: str
    warnings: list[str] = Field(description="Why codes on this address may not last.")
    default_namespace: str
    sheets: list[LabelSheet]


def choices(registry: Registry) -> Document:
    return {
        "baseUrl": registry.base,
        "warnings": printed_urls.warnings(registry.base),
        "defaultNamespace": registry.settings.default_namespace,
        "sheets": [
            {"paper": s.paper, "perSheet": s.per_sheet, "width": s.width, "height": s.height}
            for s in paper_sizes.STOCKS
        ],
    }


def start(registry: Registry, caller: Caller, new: NewLabels) -> Job:
    caller.require_namespace(new.namespace)
    options = new.model_dump(by_alias=True)
    style = Style.of(options)
    refuse(_faults(new))
    selection.check(registry, caller, options)
    outputs.of(registry)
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
    runner.submit(registry, job, KIND)
    return job


def _faults(new: NewLabels) -> Iterator[Fault]:
    if not paper_sizes.of(new.paper, new.per_sheet):
        sizes = ", ".join(str(s.per_sheet) for s in paper_sizes.of(new.paper, None))
        yield Fault("perSheet", f"must be one of {sizes} on this paper")
    if new.identification_key and (new.q or new.state):
        yield Fault("q", "cannot be given with identificationKey")
    if new.identification_key and not new.identification_key_type:
        yield Fault("identificationKeyType", "is required with identificationKey")
    if not new.identification_key and new.qualifier_path not in ("", "/"):
        yield Fault("identificationKey", "is required with qualifierPath")
