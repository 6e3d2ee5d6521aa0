"""Changes to a record as a whole, as clients send them."""

from typing import Self

from pydantic import AliasChoices, ConfigDict, Field, StrictBool, model_validator

from idr.models.base import FilledText, Model, Text


class Withdrawal(Model):
    reason: Text | None = Field("", description="Shown to visitors.", examples=["Discontinued"])
    successor: Text | None = Field(
        None,
        description="A URL, a path on this resolver, or another key of the same type.",
        examples=["09521234000020"],
    )


class Destination(Model):
    """The members that are left out stay as they are."""

    # A mistyped member must not send the links to another record.
    model_config = ConfigDict(extra="forbid")

    identification_key: FilledText = Field(examples=["09521234000020"])
    namespace: FilledText | None = None
    identification_key_type: FilledText | None = None
    qualifier_path: Text | None = None


class RecordUpdate(Model):
    description: Text | None = Field(
        None, validation_alias=AliasChoices("description", "itemDescription"), examples=["Coffee"]
    )
    active: StrictBool | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.description is None and self.active is None:
            raise ValueError("must have description or active")
        return self
