"""Schemes, as they are answered: as they were sent, with any short forms expanded."""

from pydantic import Field

from idr.models.schemes import NewScheme


class Scheme(NewScheme):
    id: str = Field("", description="The key of its object in the store.")


class SavedScheme(Scheme):
    warnings: list[str] = Field([], description="What the change means for stored records.")
