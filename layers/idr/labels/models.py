"""A request for labels, and the choices that it has."""

from typing import Literal

from pydantic import ConfigDict, Field, StrictBool

from idr.labels.style import DEFAULT_MODULE_SIZE
from idr.models.base import Model, Text


# The body of `POST /admin/labels`.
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
    module_size: float = Field(DEFAULT_MODULE_SIZE, description="In millimetres, from 0.1 to 5.")
    quiet_zone: int | None = Field(None, description="In modules: 4, or 1 for Data Matrix.")
    error_correction: Literal["L", "M", "Q", "H"] | None = Field(None, description="QR only: M.")
    short: StrictBool = Field(True, description="Leave the default namespace out of URLs.")
    paper: Literal["a4", "letter"] = "a4"
    per_sheet: int | None = Field(None, description="Default: the most that fit.")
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
