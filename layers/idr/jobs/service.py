"""Jobs of every kind, as the API gives them."""

from typing import Any, Literal

from pydantic import Field

from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.jobs import outputs
from idr.jobs.job import Job
from idr.models.base import Model
from idr.registry import Registry

JobKind = Literal["import", "undo", "retarget", "export", "labels"]


class JobChunks(Model):
    total: int
    done: int
    failed: int
    running: int


class JobCaller(Model):
    id: str
    name: str


class JobProblem(Model):
    severity: Literal["error", "warning"]
    message: str
    file: str | None = None
    namespace: str | None = Field(None, description="Of a damaged scheme that was left out.")
    sheet: str | None = None
    row: int | str | None = None
    column: str | None = None


class JobSummary(Model):
    id: str
    kind: JobKind
    status: Literal["waiting", "running", "done", "failed", "refused", "superseded", "expired"]
    message: str | None
    file: str
    options: dict[str, Any]
    by: JobCaller
    created_at: str
    updated_at: str
    rows: int
    created: int
    updated: int
    unchanged: int
    skipped: int
    refused: int
    retired: int
    failed: int
    chunks: JobChunks
    undoes: str | None = None
    undone_by: str | None = None
    links: int = Field(0, description="Links that a retarget changed, or in a dry run would.")
    rules: int = Field(0, description="How many of a retarget's `updated` are rules.")
    included: int | None = Field(None, description="Records in the file.")
    warnings: list[str] = []
    bytes: int | None = Field(None, description="The file's size.")


class JobReport(JobSummary):
    problems: list[JobProblem]
    next_cursor: int | None
    download_url: str | None = Field(None, description="It needs no key, and lasts 15 minutes.")


class JobList(Model):
    jobs: list[JobSummary]
    next_cursor: str | None


def recent(registry: Registry, caller: Caller, kind: str, cursor: str, limit: int) -> Document:
    jobs, next_cursor = Job.newest_first(registry.store, cursor, limit, lambda k: kind in ("", k))
    visible = [job.summary() for job in jobs if job.is_visible_to(caller)]
    return {"jobs": visible, "nextCursor": next_cursor}


def read(registry: Registry, caller: Caller, job_id: str, cursor: int = 0) -> Document:
    job = Job.find(registry.store, job_id)
    job.require_visible_to(caller)
    problems, next_cursor = job.problems(cursor)
    report = job.summary() | {"problems": problems, "nextCursor": next_cursor}
    if report["status"] != "done" or not job.document.get("output"):
        return report
    if url := outputs.of(registry).download_url(job.document["output"]["name"]):
        return report | {"downloadUrl": url}
    return report | {"status": "expired", "message": "Its file is not kept here. Run it again."}


def problem(job: Job, severity: str, message: str) -> Document:
    place = {"file": job.document["file"], "row": None, "column": None}
    return place | {"severity": severity, "message": message}
