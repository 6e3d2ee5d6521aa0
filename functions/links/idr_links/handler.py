"""Routes under /resolver, which register, read, change and delete links."""

from functools import partial
from typing import Annotated, Any, Literal

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr import entry
from idr.domain import Link, Record
from idr.models.links import LinkUpdate, Registration
from idr.services import links, record_refs, registration
from idr.services.effects.watch import Watch
from idr.web.authenticated import KeyedApi, Reply, answers, reply
from idr.web.effects import DRY_RUN, reply_with_effects
from idr.web.parameters import DryRun, IfMatch, IfNoneMatch, Key, KeyType, Namespace, QualifierPath
from idr.web.request import Event

api = KeyedApi()

_TAGS = ["Links"]
_ONE_LINK = "/resolver/links/<link_id>"
_UPDATED = answers({200: "The link as it now is."}, 404, 409, 412, 413)


@api.post(
    "/resolver",
    summary="Register links on an identifier",
    tags=_TAGS,
    responses=answers(
        {201: "The links, with their ids, in the order sent.", 200: DRY_RUN}, 404, 409, 412, 413
    ),
)
def register(
    body: Registration,
    if_match: IfMatch = None,
    dry_run: DryRun = False,
    if_none_match: IfNoneMatch = None,
) -> Reply:
    watch = Watch(api.registry, is_dry_run=dry_run)
    record, stored, warnings, url = registration.submit(
        watch.registry, api.caller, body, if_match, if_none_match
    )
    answer = {
        "message": "Dry run: nothing was written." if dry_run else "The links are registered.",
        "resolverUri": url,
        "responses": [link.to_document() for link in stored],
    }
    return reply_with_effects(watch, record, answer, warnings, 201)


@api.get(
    "/resolver/links",
    summary="List a record's links",
    tags=_TAGS,
    responses=answers({200: "The links that pass every filter, in stored order."}, 404),
)
def list_links(
    namespace: Namespace,
    key_type: KeyType,
    key: Key,
    qualifier_path: QualifierPath = "/",
    link_type: Annotated[str | None, Query(alias="linkType")] = None,
    mime_type: Annotated[str | None, Query(alias="mimeType")] = None,
    hreflang: str | None = None,
    language: Annotated[str | None, Query(alias="ianaLanguage")] = None,
    context: str | None = None,
    active: Literal["true", "false"] | None = None,
) -> Reply:
    ref = record_refs.RecordRef(namespace, key_type, key, qualifier_path)
    _, record = record_refs.live_record(api.registry, api.caller, ref)
    filters = {"linkType": link_type, "mimeType": mime_type, "context": context, "active": active}
    matches = links.matching(record, filters | {"hreflang": hreflang, "ianaLanguage": language})
    return _reply_with_etag(record, [link.to_document() for link in matches])


@api.get(_ONE_LINK, summary="Read a link", tags=_TAGS, responses=answers({200: "The link."}, 404))
def read_link(link_id: str) -> Reply:
    read = partial(links.read, api.registry, api.caller)
    record, link = links.following_moves(api.registry, link_id, read)
    return _reply_with_etag(record, link.to_document())


@api.put(_ONE_LINK, summary="Change some members of a link", tags=_TAGS, responses=_UPDATED)
@api.patch(_ONE_LINK, summary="The same as PUT", tags=_TAGS, responses=_UPDATED)
def update_link(
    link_id: str, body: LinkUpdate, if_match: IfMatch = None, dry_run: DryRun = False
) -> Reply:
    watch = Watch(api.registry, is_dry_run=dry_run)

    def update(link_id: str) -> tuple[Record, Link]:
        record = links.update(watch.registry, api.caller, link_id, body.members(), if_match)
        return record, record.link(link_id)

    record, link = links.following_moves(api.registry, link_id, update)
    warnings = registration.warnings(watch.registry, record, [link])
    return reply_with_effects(watch, record, link.to_document(), warnings)


@api.delete(
    _ONE_LINK,
    summary="Deactivate a link, or with hard=true remove it",
    tags=_TAGS,
    responses=answers({204: "Done. History keeps what the link was.", 200: DRY_RUN}, 404, 409, 412),
)
def delete_link(
    link_id: str, hard: bool = False, if_match: IfMatch = None, dry_run: DryRun = False
) -> Reply:
    watch = Watch(api.registry, is_dry_run=dry_run)

    def delete(link_id: str) -> Record:
        if hard:
            return links.remove(watch.registry, api.caller, link_id, if_match)
        return links.update(watch.registry, api.caller, link_id, {"active": False}, if_match)

    record = links.following_moves(api.registry, link_id, delete)
    return reply_with_effects(watch, record, {}, status=204)


def _reply_with_etag(record: Record, value: object) -> Reply:
    return reply(value, headers={"ETag": record_refs.etag(record)})


def handle(event: Event, context: object) -> dict[str, Any]:
    """Answer a gateway event for a path under /resolver."""
    return entry.run(event, context, "links", api.answer)
