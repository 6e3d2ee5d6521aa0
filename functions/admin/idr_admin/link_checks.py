"""Routes under /admin/checks, which report the results of link checks. None starts a check."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.link_checks import csv_report
from idr.link_checks import service as link_checks
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Link checks"]
_STATES = "Any of broken, failing, suspect, moved, unknown and ok, with commas. Empty is all."


@api.get(
    "/admin/checks",
    summary="List what link checks found, the most scanned first",
    tags=_TAGS,
    responses=answers({200: "`links`, each with `url`, `state` and `records`."}, 404),
)
def list_checks(
    namespace: str,
    state: Annotated[str, Query(description=_STATES)] = "",
    cursor: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=1, le=5000)] = 100,
) -> Reply:
    return reply(link_checks.page(api.registry, api.caller, namespace, state, cursor, limit))


@api.get(
    "/admin/checks/report",
    summary="Download the links that are not ok, as a CSV that can be imported again",
    tags=_TAGS,
    responses=answers({200: "A part of the file, in base64, and `nextCursor`."}, 404),
)
def read_check_report(namespace: str, cursor: str = "") -> Reply:
    return reply(csv_report.part(api.registry, api.caller, namespace, cursor))
