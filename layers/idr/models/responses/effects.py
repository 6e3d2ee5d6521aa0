"""What plain scans get, and how a write changes that."""

from pydantic import Field

from idr.models.base import Model

_RESULT = "The URL that the scan is sent to, or a status such as 404."


class _PlainScan(Model):
    language: str | None = Field(description="Null stands for any other.")
    from_: str | None = Field(alias="from", description="Null stands for now.")


class Effect(_PlainScan):
    """One plain scan that a write changes."""

    identifier: str = Field(description="As a URL. A placeholder stands for any value.")
    before: str | int = Field(description=_RESULT)
    after: str | int = Field(description=_RESULT)


class Effects(Model):
    effects: list[Effect] = []
    stops_answering: bool = Field(False, description="Whether a code does, now or later.")
    warnings: list[str] = []


class Outcome(_PlainScan):
    result: str | int = Field(description=_RESULT)
    link_id: str | None = Field(description="Of the link, or the recall, that has the URL.")
    link_type: str | None


class TemplateOutcomes(Model):
    identifier: str = Field(description="As a URL, in which a placeholder stands for any value.")
    outcomes: list[Outcome]


class RecallMatch(Model):
    id: str
    is_certain: bool = Field(description="If not, a browser first gets a page that lists the lots.")


class Outcomes(Model):
    recalls: list[RecallMatch] = Field(description="Those that concern the record's code, or may.")
    outcomes: list[Outcome]
    templates: list[TemplateOutcomes] = Field(description="For the codes below the record.")
