"""The models of the responses of /admin/imports, which only the OpenAPI document uses.

Those routes report on retargets too, so the models belong to neither feature's package.
"""

from pydantic import Field

from idr.jobs.models import JobProblem, JobSummary
from idr.models.base import Model
from idr.models.responses.effects import Effect
from idr.retargets.models import Preview


class StartedImport(JobSummary):
    upload_url: str = Field(description="PUT the file here, with no key.")
    expires_in: int = Field(description="How many seconds the URL lasts.")


class ImportList(Model):
    imports: list[JobSummary]
    next_cursor: str | None


class ColumnOfLinks(Model):
    language: str
    link_type: str


class TablePreview(Model):
    """The top of the file's first table, and how it was read. Older jobs have no `uses`."""

    columns: list[str]
    rows: list[list[str]]
    map: dict[str, str] = Field(description="By field, the column that it is read from.")
    link: dict[str, ColumnOfLinks] = {}
    addresses: list[str] = Field([], description="The columns that hold URLs.")
    uses: list[str | None] = Field([], description="Of each column.")
    sheets: list[str] = []


class ColumnUse(Model):
    name: str
    use: str | None = Field(description="Null if it was ignored.")
    file: str = Field("", description="Given if there are several tables.")
    sheet: str = ""


class ImportReport(JobSummary):
    preview: TablePreview | Preview | None
    columns: list[ColumnUse]
    effects: list[Effect] = Field([], description="The first 100.")
    problems: list[JobProblem]
    next_cursor: int | None


class SheetFile(Model):
    filename: str
    media_type: str
    content: str = Field(description="In base64.")


class RefusedRows(SheetFile):
    rows: int
    next_cursor: int | None
