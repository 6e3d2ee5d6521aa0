"""Routes under /admin/imports, which start, follow and undo imports, and the blank template."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.imports import service as imports
from idr.imports.downloads import service as downloads
from idr.imports.downloads.refused_rows import Format
from idr.imports.models import NewImport
from idr.imports.report import without_cells
from idr.imports.stored_job import UPLOAD_SECONDS, ImportJob
from idr.undo.service import start
from idr.web.authenticated import Reply, answers, reply
from idr.web.parameters import DryRun

from .api import api

_TAGS = ["Imports"]
_FILE = "`filename`, `mediaType`, and `content` in base64"
_Format = Annotated[Format, Query(alias="format")]
_Offset = Annotated[int, Query(ge=0)]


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
def list_imports(cursor: str = "", limit: Annotated[int, Query(ge=1, le=100)] = 50) -> Reply:
    jobs, next_cursor = ImportJob.newest_first(api.registry.store, cursor, limit)
    visible = [job.summary() for job in jobs if job.is_visible_to(api.caller)]
    return reply({"imports": visible, "nextCursor": next_cursor})


@api.get(
    "/admin/imports/<import_id>",
    summary="Read an import's progress and report",
    tags=_TAGS,
    responses=answers(
        {200: "`status`, the counts, `columns`, a page of `problems`, and `nextCursor`."}, 404
    ),
)
def read_import(import_id: str, cursor: _Offset = 0) -> Reply:
    job = ImportJob.find_visible(api.registry.store, api.caller, import_id)
    problems, next_cursor = job.problems(cursor)
    details = {
        "preview": job.details.get("preview"),
        "columns": job.details.get("columns", []),
        "effects": job.document.get("effects", []),
        "problems": without_cells(problems),
    }
    return reply(job.summary() | details | {"nextCursor": next_cursor})


@api.get(
    "/admin/imports/<import_id>/refused",
    summary="Get an import's refused rows as a file, with their causes",
    tags=_TAGS,
    responses=answers({200: f"{_FILE}; its `rows`; and `nextCursor`, if there are more."}, 404),
)
def read_refused_rows(import_id: str, kind: _Format = "xlsx", cursor: _Offset = 0) -> Reply:
    return reply(downloads.refused(api.registry, api.caller, import_id, kind, cursor))


@api.get(
    "/admin/import-template",
    summary="Get an empty sheet to fill in for a scheme",
    tags=_TAGS,
    responses=answers({200: f"{_FILE}."}, 404),
)
def read_import_template(
    namespace: str, key_type: Annotated[str, Query(alias="keyType")] = "", kind: _Format = "xlsx"
) -> Reply:
    return reply(downloads.template(api.registry, api.caller, namespace, key_type, kind))


@api.post(
    "/admin/imports/<import_id>/undo",
    summary="Undo an import, leaving alone the links that have changed since",
    tags=_TAGS,
    responses=answers(
        {202: "The undo, which is a job: follow its `id` like an import's."}, 404, 409
    ),
)
def undo_import(import_id: str, dry_run: DryRun = False) -> Reply:
    return reply(start(api.registry, api.caller, import_id, is_dry_run=dry_run).summary(), 202)
