"""Routes under /admin/records that list, search, read and delete records, and read history."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.domain import Document, Identifier, Record, Scheme
from idr.errors import DamagedObject, Fault, raise_if_any
from idr.search import service as search
from idr.search.entries import STATES
from idr.search.models import page_document
from idr.search.sorting import Sort
from idr.services import record_refs, records
from idr.services.effects import record_outcomes
from idr.services.effects.watch import Watch
from idr.services.record_refs import RecordRef
from idr.web.authenticated import Reply, answers, reply
from idr.web.effects import DRY_RUN, reply_with_effects
from idr.web.parameters import DryRun, IfMatch, Key, KeyType, Namespace, QualifierPath

from . import record_views
from .api import api

_TAGS = ["Records"]


@api.get(
    "/admin/records",
    summary="Page through a namespace, search it with q, or with identificationKey read one record",
    tags=_TAGS,
    responses=answers(
        {200: "`records` and `nextCursor`, and for a search `total` and `asOf`; or one record."},
        404,
        409,
    ),
)
def read_records(
    namespace: Namespace,
    key_type: KeyType = "",
    key: Key = "",
    qualifier_path: QualifierPath = "/",
    prefix: Annotated[str, Query(description="The start of the key.")] = "",
    cursor: Annotated[str, Query(max_length=4000)] = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    before: Annotated[int | None, Query(description="History older than this version.")] = None,
    q: Annotated[str | None, Query(description="Words, a URL or a key. Empty finds all.")] = None,
    state: Annotated[str, Query(description=f"With q: any of {', '.join(STATES)}.")] = "",
    sort: Annotated[Sort, Query(description="With q: the order.")] = "key",
) -> Reply:
    if key:
        raise_if_any([] if key_type else [Fault("identificationKeyType", "is required with a key")])
        return _read_one(RecordRef(namespace, key_type, key, qualifier_path), before)
    if q is not None:
        raise_if_any([Fault("prefix", "cannot be given with q")] if prefix else [])
        query = search.SearchQuery(
            namespace, q, tuple(state.replace(",", " ").split()), key_type, sort
        )
        results = search.page(api.registry, api.caller, query, cursor, limit)
        return reply(page_document(api.registry.base, results))
    listing = records.Search(namespace, key_type, prefix)
    page = records.page(api.registry, api.caller, listing, cursor, limit)
    scheme = api.registry.schemes.get(namespace)
    summaries = [_summary(scheme, *item) for item in page.records]
    return reply({"records": summaries, "nextCursor": page.cursor})


@api.delete(
    "/admin/records",
    summary="Delete a record",
    tags=_TAGS,
    responses=answers(
        {204: "It no longer resolves. Its history can still be read.", 200: DRY_RUN}, 404, 409, 412
    ),
)
def delete_record(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    record = records.delete(watch.registry, api.caller, ref, if_match)
    return reply_with_effects(watch, record, {}) if dry_run else reply(None, 204)


@api.get(
    "/admin/records/outcomes",
    summary="Say what plain scans of a record get, by language and date",
    tags=_TAGS,
    responses=answers({200: "`outcomes`, and those of the codes that fill its `templates`."}, 404),
)
def read_outcomes(
    namespace: Namespace, key_type: KeyType, key: Key, qualifier_path: QualifierPath = "/"
) -> Reply:
    ref = RecordRef(namespace, key_type, key, qualifier_path)
    return reply(record_outcomes.read(api.registry, api.caller, ref))


@api.get(
    "/admin/records/history",
    summary="Read a record's history, even after the record was deleted",
    tags=_TAGS,
    responses=answers({200: "`versionHistory`, newest first, and `nextBefore`."}, 404),
)
def read_history(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    before: int | None = None,
) -> Reply:
    ref = RecordRef(namespace, key_type, key, qualifier_path)
    _, record = record_refs.stored_record(api.registry, api.caller, ref)
    return reply(_history(record, before))


def _read_one(ref: RecordRef, before: int | None) -> Reply:
    _, record = record_refs.live_record(api.registry, api.caller, ref)
    document = record_views.view(record) | _history(record, before)
    return reply(document, headers={"ETag": record_refs.etag(record)})


def _history(record: Record, before: int | None) -> Document:
    entries, is_last = records.history_page(api.registry, record, before)
    return {"versionHistory": entries, "nextBefore": None if is_last else entries[-1]["version"]}


def _summary(scheme: Scheme, identifier: Identifier, record: Record | DamagedObject) -> Document:
    if isinstance(record, DamagedObject):
        return record_views.name_of(identifier, scheme) | {"damaged": True}
    return record_views.name_of(identifier, scheme, record.key) | {
        "identificationKey": record.key,
        "description": record.description,
        "active": record.active,
        "links": sum(link.active for link in record.links),
        "version": record.version,
        "updatedAt": record.updated_at or record.created_at,
    }
