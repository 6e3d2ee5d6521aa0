"""Routes under /admin/jobs, which list and follow jobs of every kind."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.imports.report import without_cells
from idr.jobs import service as jobs
from idr.jobs.kinds import JobKind
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Jobs"]


@api.get(
    "/admin/jobs",
    summary="List jobs, newest first",
    tags=_TAGS,
    responses=answers({200: "`jobs` and `nextCursor`."}),
)
def list_jobs(
    kind: JobKind | None = None, cursor: str = "", limit: Annotated[int, Query(ge=1, le=100)] = 50
) -> Reply:
    return reply(jobs.list_jobs(api.registry, api.caller, kind or "", cursor, limit))


@api.get(
    "/admin/jobs/<job_id>",
    summary="Read a job's progress, and get a URL to download its file from",
    tags=_TAGS,
    responses=answers({200: "`status`, counts, `problems`, and a fresh `downloadUrl`."}, 404),
)
def read_job(job_id: str, cursor: Annotated[int, Query(ge=0)] = 0) -> Reply:
    report = jobs.report(api.registry, api.caller, job_id, cursor)
    return reply(report | {"problems": without_cells(report["problems"])})
