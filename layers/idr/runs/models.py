"""Requests for production runs, and their answers."""

from typing import Annotated

from pydantic import ConfigDict, Field, StrictInt

from idr import limits
from idr.domain.runs.serials import Order
from idr.jobs.models import JobCaller
from idr.models.base import Model, Text, form

_Date = Annotated[str, form(r"|\d{6}|\d{4}-\d\d-\d\d", "a date such as 2030-12-31")]


# The body of `POST /admin/runs`.
class NewRun(Model):
    # A misspelt `expiry` must not be left off a million packs.
    model_config = ConfigDict(extra="forbid")

    lot: Text = Field("", description="Required, if the key type has lots.")
    count: StrictInt = Field(ge=1, le=limits.SERIALS_PER_RUN)
    serials: Order = "sequential"
    expiry: _Date = Field("", description="As 2030-12-31, or as GS1's YYMMDD.")
    attributes: dict[Text, Text] = Field(
        {}, max_length=20, description="Other data attributes, by their `ai`."
    )


class Run(Model):
    id: str
    namespace: str
    identification_key_type: str
    identification_key: str
    lot: str
    count: int
    serials: Order
    first_serial: str
    last_serial: str
    attributes: dict[str, str]
    created_at: str
    by: JobCaller


class RunList(Model):
    runs: list[Run]
    next_cursor: str | None
