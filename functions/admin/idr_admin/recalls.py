"""Routes under /admin/records that open and end a recall."""

from idr.models.recalls import NewRecall, RecallId
from idr.recalls import service as recalls
from idr.services.effects.watch import Watch
from idr.web.authenticated import Reply, answers
from idr.web.parameters import DryRun, IfMatch, Key, KeyType, Namespace, QualifierPath

from . import record_views
from .api import api

_TAGS = ["Recalls"]
_CHANGED = answers({200: "The product's record, with its open `recalls`."}, 404, 409, 412)


@api.post(
    "/admin/records/recall",
    summary="Recall a product, or some of its lots or serial numbers",
    tags=_TAGS,
    responses=_CHANGED,
)
def start_recall(
    body: NewRecall,
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    record, recall_id, warnings = recalls.start(watch.registry, api.caller, ref, body, if_match)
    return record_views.reply_with_record(watch, record, warnings, recallId=recall_id)


@api.post("/admin/records/end-recall", summary="End a recall", tags=_TAGS, responses=_CHANGED)
def end_recall(
    body: RecallId,
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    record = recalls.end(watch.registry, api.caller, ref, body.id, if_match)
    return record_views.reply_with_record(watch, record)
