"""/admin/imports."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.imports.jobs import UPLOAD_SECONDS
from idr.imports.options import NewImport
from idr.services import imports
from idr.web.keyed import Reply, answers, reply

from .api import api

_TAGS = ["Imports"]


@api.post(
    "/admin/imports",
    summary="Start an import, and get a URL to upload its file to",
    tags=_TAGS,
    responses=answers({201: "The import's `id`, and an `uploadUrl` to PUT the file at."}, 404),
)
def start_import(body: NewImport) -> Reply:
    job, url = imports.start(api.registry, api.caller, body)
    return reply(job.summary() | {"uploadUrl": url, "expiresIn": UPLOAD_SECONDS}, 201)


@api.get(
    "/admin/imports",
    summary="List imports, newest first",
    tags=_TAGS,
    responses=answers({200: "`imports` and `nextCursor`."}),
)
def list_imports(
    cursor: Annotated[str, Query()] = "", limit: Annotated[int, Query(ge=1, le=100)] = 50
) -> Reply:
    jobs, next_cursor = imports.recent(api.registry, api.caller, cursor, limit)
    return reply({"imports": [job.summary() for job in jobs], "nextCursor": next_cursor})


@api.get(
    "/admin/imports/<import_id>",
    summary="Read an import's progress and report",
    tags=_TAGS,
    responses=answers({200: "`status`, the counts, a page of `problems`, and `nextCursor`."}, 404),
)
def read_import(import_id: str, cursor: Annotated[int, Query(ge=0)] = 0) -> Reply:
    job = imports.read(api.registry, api.caller, import_id)
    problems, next_cursor = job.problems(cursor)
    details = {"preview": job.document.get("preview"), "problems": problems}
    return reply(job.summary() | details | {"nextCursor": next_cursor})
