"""Routes under /admin/runs, which make production runs, list them and fetch them again."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.runs import service as runs
from idr.runs.models import NewRun
from idr.services.record_refs import RecordRef
from idr.web.authenticated import Reply, answers, reply
from idr.web.parameters import IdempotencyKey, Key, KeyType, Namespace, QualifierPath

from . import record_views
from .api import api

_TAGS = ["Making identifiers"]
_JOB = {202: "The job that writes the CSV: follow it at `/admin/jobs/{id}`."}


@api.post(
    "/admin/runs",
    summary="Issue serial numbers for a lot of a product, as a job that ends in a CSV",
    tags=_TAGS,
    responses=answers(_JOB, 404, 409, 422),
)
def start_run(
    body: NewRun,
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    idempotency_key: IdempotencyKey = None,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    return reply(runs.start(api.registry, api.caller, ref, body, idempotency_key), 202)


@api.get(
    "/admin/runs",
    summary="List a product's runs, newest first",
    tags=_TAGS,
    responses=answers({200: "`runs` and `nextCursor`."}, 404),
)
def list_runs(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    cursor: str = "",
    limit: Annotated[int, Query(ge=1, le=100)] = 50,
) -> Reply:
    ref = RecordRef(namespace, key_type, key, qualifier_path)
    return reply(runs.page(api.registry, api.caller, ref, cursor, limit))


@api.post(
    "/admin/runs/<run_id>/file",
    summary="Write a run's CSV again, with the serial numbers that it had",
    tags=_TAGS,
    responses=answers(_JOB, 404),
)
def fetch_run(run_id: str) -> Reply:
    return reply(runs.fetch_again(api.registry, api.caller, run_id), 202)
