"""Routes under /admin/records that describe, withdraw, move or reinstate a record."""

from idr.errors import counted
from idr.models.records import Destination, RecordUpdate, Withdrawal
from idr.services import lifecycle, moves
from idr.services.effects.watch import Watch
from idr.web.authenticated import Reply, answers
from idr.web.parameters import DryRun, IfMatch, Key, KeyType, Namespace, QualifierPath

from . import record_views
from .api import api

_TAGS = ["Records"]
_CHANGED = answers({200: "The record as it now is, without its history."}, 404, 409, 412)


@api.patch(
    "/admin/records",
    summary="Change a record's description, or switch it off",
    tags=_TAGS,
    responses=_CHANGED,
)
def update_record(
    body: RecordUpdate,
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    return record_views.reply_with_record(
        watch, lifecycle.describe(watch.registry, api.caller, ref, body, if_match)
    )


@api.post(
    "/admin/records/withdraw",
    summary="Withdraw an identifier: a plain scan gets 410, with the reason",
    tags=_TAGS,
    responses=_CHANGED,
)
def withdraw_record(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    body: Withdrawal | None = None,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    record = lifecycle.withdraw(watch.registry, api.caller, ref, body or Withdrawal(), if_match)
    below, has_more = lifecycle.answering_below(api.registry, api.caller, record)
    names = [record_views.name_of(other.identifier._replace(key=other.key)) for other in below]
    count = "At least " * has_more + counted(len(below), "record")
    warning = f"{count} below it, such as lots or serial numbers, can still answer. Withdraw each."
    warnings = [warning] if below or has_more else []
    return record_views.reply_with_record(watch, record, warnings, answeringBelow=names)


@api.post(
    "/admin/records/move",
    summary="Move a record's links to another identifier, to which its URL then leads",
    tags=_TAGS,
    responses=_CHANGED,
)
def move_record(
    body: Destination,
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    return record_views.reply_with_record(
        watch, *moves.move(watch.registry, api.caller, ref, body, if_match)
    )


@api.post(
    "/admin/records/reinstate",
    summary="Undo a withdrawal or a move",
    tags=_TAGS,
    responses=_CHANGED,
)
def reinstate_record(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    if_match: IfMatch = None,
    dry_run: DryRun = False,
) -> Reply:
    ref = record_views.exact_ref(namespace, key_type, key, qualifier_path)
    watch = Watch(api.registry, is_dry_run=dry_run)
    return record_views.reply_with_record(
        watch, *lifecycle.reinstate(watch.registry, api.caller, ref, if_match)
    )
