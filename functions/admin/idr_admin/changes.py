"""Routes that say who changed what, roll changes back, and bring a deleted record back."""

from typing import Annotated, Literal

from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.changes import csv_report, listing
from idr.changes import service as changes
from idr.changes.models import NewRollback
from idr.changes.selection import Selection
from idr.services.effects.watch import Watch
from idr.web.authenticated import Reply, answers, reply
from idr.web.parameters import DryRun, IfMatch, Key, KeyType, Namespace, QualifierPath

from . import record_views
from .api import api

_TAGS = ["Changes"]
_Time = Annotated[str, Query(max_length=50, description="A date, or a time.")]


@api.get(
    "/admin/changes",
    summary="List who changed what, newest first",
    tags=_TAGS,
    responses=answers({200: "`changes` and `nextCursor`; or CSV, with `Next-Cursor`."}, 404, 409),
)
def list_changes(
    namespace: Namespace,
    since: _Time = "",
    until: _Time = "",
    by: Annotated[str, Query(max_length=4096, description="An id, a subject or a name.")] = "",
    cursor: Annotated[str, Query(max_length=4000)] = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    kind: Annotated[Literal["json", "csv"], Query(alias="format")] = "json",
) -> Reply:
    wanted = Selection.from_request(since, until, by)
    page = listing.page(api.registry, api.caller, namespace, wanted, cursor, limit)
    if kind == "json":
        return reply(page)
    text = csv_report.as_csv(page["changes"], is_first_page=not cursor)
    headers = {"Next-Cursor": page["nextCursor"]} if page["nextCursor"] else {}
    return Response(200, "text/csv; charset=utf-8", text, headers)


@api.post(
    "/admin/rollbacks",
    summary="Put back the changes since a time, everyone's or one person's",
    tags=_TAGS,
    responses=answers({202: "The job: follow it at `/admin/jobs/{id}`."}, 404),
)
def start_rollback(body: NewRollback) -> Reply:
    return reply(changes.start_rollback(api.registry, api.caller, body).summary(), 202)


@api.post(
    "/admin/records/restore",
    summary="Bring a deleted record back",
    tags=_TAGS,
    responses=answers({200: "The record, as it was just before it was deleted."}, 404, 409, 412),
)
def restore_record(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    record = changes.restore(watch.registry, api.caller, ref, if_match)
    return record_views.reply_with_record(watch, record)
