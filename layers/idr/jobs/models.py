"""Jobs of every kind, as the API gives them."""

from typing import Any

from pydantic import Field

from idr.jobs.document import JobStatus, Severity
from idr.jobs.kinds import JobKind
from idr.models.base import Model
from idr.models.responses.effects import Effect


class JobChunks(Model):
    total: int
    done: int
    failed: int
    running: int


class JobCaller(Model):
    id: str
    name: str


class JobProblem(Model):
    severity: Severity
    message: str
    file: str | None = None
    namespace: str | None = Field(None, description="Of a damaged scheme that was left out.")
    sheet: str | None = None
    row: int | str | None = None
    column: str | None = None


class JobSummary(Model):
    id: str
    kind: JobKind
    status: JobStatus
    message: str | None
    file: str
    options: dict[str, Any]
    by: JobCaller
    created_at: str
    updated_at: str
    rows: int
    file_rows: int = Field(0, description="Of an import: a row with several links counts once.")
    created: int
    updated: int
    unchanged: int
    skipped: int
    refused: int
    retired: int
    stopped: int = Field(0, description="Codes that answered before, and no longer do.")
    failed: int
    chunks: JobChunks
    undoes: str | None = None
    undone_by: str | None = None
    kept: int = Field(0, description="Records of which a rollback kept something on purpose.")
    run: str | None = Field(None, description="The id of the run whose file this is.")
    links: int = Field(0, description="Links that a retarget changed, or in a dry run would.")
    rules: int = Field(0, description="How many of a retarget's `updated` are rules.")
    included: int | None = Field(None, description="Records in the file.")
    warnings: list[str] = []
    bytes: int | None = Field(None, description="The file's size.")


class JobReport(JobSummary):
    effects: list[Effect] = Field([], description="The first 100.")
    problems: list[JobProblem]
    next_cursor: int | None
    download_url: str | None = Field(None, description="It needs no key, and lasts 15 minutes.")


class JobList(Model):
    jobs: list[JobSummary]
    next_cursor: str | None
