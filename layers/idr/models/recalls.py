"""Recalls, as clients send them."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from idr import limits
from idr.models.base import FilledText, HttpUrl, Model, one_or_many, rule
from idr.models.links import Language


def _template_problem(url: str) -> str:
    return "may hold no placeholder, since a code need not name its lot" if "{" in url else ""


_Notice = Annotated[HttpUrl, rule(_template_problem)]
_Values = Annotated[
    list[Annotated[FilledText, AfterValidator(str.strip)]],
    Field(max_length=limits.VALUES_PER_RECALL),
    BeforeValidator(lambda value: [value] if isinstance(value, str) else one_or_many(value)),
]


class NewRecall(Model):
    """With neither `lots` nor `serials`, the whole product is recalled."""

    # A mistyped `lots` must not recall the whole product.
    model_config = ConfigDict(extra="forbid")

    target_url: _Notice = Field(description="The notice.", examples=["https://example.com/recall"])
    targets: dict[Language, _Notice] = Field(
        {}, max_length=50, description="The notice, by language."
    )
    lots: _Values = Field([], examples=[["L2407"]])
    serials: _Values = []


class RecallId(Model):
    id: FilledText = Field(description="From the record's `recalls`.")
