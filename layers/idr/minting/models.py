"""A request to mint identifiers, and its answer."""

from typing import Annotated

from pydantic import ConfigDict, Field, StrictInt

from idr import limits
from idr.models.base import Model, Text
from idr.models.responses.effects import Effects
from idr.models.responses.records import RecordName
from idr.repositories import counters

_Number = Annotated[StrictInt, Field(ge=0, lt=counters.LARGEST)]
_Digits = Annotated[StrictInt, Field(ge=1, le=counters.MOST_DIGITS)]


# The body of `POST /admin/mint`.
class NewIdentifiers(Model):
    model_config = ConfigDict(extra="forbid")

    namespace: Text
    identification_key_type: Text = Field("", description="Default: GTIN, or the only one.")
    prefix: Text = Field(
        "",
        description="An ARK's NAAN and shoulder, the first digits of a GTIN-13, "
        "or the text before a counter.",
    )
    count: StrictInt = Field(1, ge=1, le=limits.MINTED_AT_ONCE)
    description: Text = Field("", description="Of each new record.")
    start_at: _Number | None = Field(None, description="The number to go on counting from.")
    digits: _Digits | None = Field(None, description="Pad a counter with zeros to this length.")


class MintedIdentifiers(Effects):
    keys: list[str]
    records: list[RecordName] = Field(description="In the order of `keys`.")
