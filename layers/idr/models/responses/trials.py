"""The answers to trying out a scan, a pattern or scanner input."""

from pydantic import Field

from idr.models.base import Model
from idr.models.responses.links import Link
from idr.models.responses.records import RecordName


class ScanTrial(Model):
    identifier: str = Field(description="As a URL.")
    status: int = Field(description="That a scan would get.")
    location: str | None
    links: list[Link] = Field(description="The one that wins, or those that are tied.")
    reasons: list[str]


class PatternTrial(Model):
    matches: bool


class NameTrial(RecordName):
    target: str = Field(description="The path and query that a scan of the text would ask for.")
