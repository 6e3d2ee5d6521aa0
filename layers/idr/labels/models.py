"""A request for labels, and the choices that it has."""

from typing import Literal

from pydantic import ConfigDict, Field, StrictBool

from idr.labels.style import DEFAULT_MODULE_SIZE
from idr.models.base import FilledText, Model, Text

MOST_IDENTIFIERS = 1000


# The body of `POST /admin/labels`.
class NewLabels(Model):
    # A misspelt `q` must not print the whole namespace.
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"namespace": "gs1"}]}
    )

    namespace: Text = Field("", description="Required, unless `identifiers` or `run` is given.")
    q: Text = Field("", description="A search, as for `GET /admin/records`.")
    state: Text = Field("", description="States to keep, with commas between them.")
    identification_key_type: Text = ""
    identification_key: Text = Field("", description="With its type, names one record.")
    qualifier_path: Text = "/"
    identifiers: list[Text] | None = Field(
        None,
        min_length=1,
        max_length=MOST_IDENTIFIERS,
        description="Paths or URLs, registered or not, which are printed in this order.",
    )
    run: FilledText | None = Field(None, description="The id of a production run.")
    offset: int = Field(0, ge=0, le=10**9, description="Records to pass over, in key order.")
    limit: int | None = Field(None, ge=1, le=10**9, description="The most records to take.")
    format: Literal["pdf", "svg", "png", "eps"] = Field(
        "pdf", description="`pdf` is label sheets. The others are a ZIP of such files."
    )
    symbology: Literal["qr", "datamatrix"] = "qr"
    module_size: float = Field(
        DEFAULT_MODULE_SIZE,
        description="In millimetres, from 0.1 to 5. If it is left out, it suits the label.",
    )
    quiet_zone: int | None = Field(None, description="In modules: 4, or 1 for Data Matrix.")
    error_correction: Literal["L", "M", "Q", "H"] | None = Field(None, description="QR only: M.")
    short: StrictBool = Field(True, description="Leave the default namespace out of URLs.")
    paper: Literal["a4", "letter"] = "a4"
    per_sheet: int | None = Field(None, description="Default: the most that fit.")
    start_at: int = Field(1, ge=1, description="The first free place on a part-used sheet.")
    label_size: Text = Field("", description="Such as `62x29`, in millimetres: a page for each.")
    copies: int = Field(1, ge=1, le=1000, description="Of each label, on sheets.")
    outlines: StrictBool = Field(False, description="Lines to cut along.")


# One of `paper_sizes.LABEL_SIZES`.
class LabelSheet(Model):
    paper: Literal["a4", "letter"]
    per_sheet: int
    width: float = Field(description="Of a label, in millimetres.")
    height: float


# The response of `GET /admin/labels/options`.
class LabelChoices(Model):
    base_url: str
    warnings: list[str] = Field(description="Why codes on this address may not last.")
    default_namespace: str
    sheets: list[LabelSheet]
