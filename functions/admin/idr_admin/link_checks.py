"""Routes under /admin/checks, which start link checks and report their results."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.link_checks import csv_report, on_request, set_aside
from idr.link_checks import service as link_checks
from idr.link_checks.models import NewCheck, UrlOrHost
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Link checks"]
_SET_ASIDE = "The `urls` and `hosts` that are now set aside."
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


@api.post(
    "/admin/checks",
    summary="Check a namespace's links now",
    tags=_TAGS,
    responses=answers(
        {202: "The run, which the listing gives as `run`.", 200: "A dry run."}, 404, 409
    ),
)
def start_checks(body: NewCheck) -> Reply:
    if body.dry_run:
        return reply(on_request.dry_run(api.registry, api.caller, body.namespace))
    return reply(on_request.start(api.registry, api.caller, body.namespace), 202)


@api.post(
    "/admin/checks/set-aside",
    summary="Stop checking and reporting a URL or a host",
    tags=_TAGS,
    responses=answers({200: _SET_ASIDE}, 404),
)
def add_set_aside(body: UrlOrHost) -> Reply:
    aside = set_aside.add(api.registry, api.caller, body.namespace, body.url, body.host)
    return reply(aside.to_document())


@api.delete(
    "/admin/checks/set-aside",
    summary="Check a URL or a host again",
    tags=_TAGS,
    responses=answers({200: _SET_ASIDE}, 404),
)
def remove_set_aside(namespace: str, url: str = "", host: str = "") -> Reply:
    return reply(set_aside.remove(api.registry, api.caller, namespace, url, host).to_document())
