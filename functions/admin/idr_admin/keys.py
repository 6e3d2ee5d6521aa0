"""Routes that manage API keys (/admin/keys), and describe the one in use (/admin/me)."""

from idr.domain import roles
from idr.models.keys import NewKey
from idr.services import api_keys
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Keys"]


@api.post(
    "/admin/keys",
    summary="Issue a scoped key",
    tags=_TAGS,
    responses=answers({201: "Its `id` and, this once, the `key`."}),
)
def issue_key(body: NewKey) -> Reply:
    return reply(api_keys.issue(api.registry, api.caller, body), 201)


@api.get(
    "/admin/keys",
    summary="List scoped keys",
    tags=_TAGS,
    responses=answers({200: "An array of descriptions, without the keys."}),
)
def list_keys() -> Reply:
    return reply(api_keys.issued(api.registry, api.caller))


@api.delete(
    "/admin/keys/<key_id>",
    summary="Revoke a key",
    tags=_TAGS,
    responses=answers({204: "The key has stopped working."}, 404),
)
def revoke_key(key_id: str) -> Reply:
    api_keys.revoke(api.registry, api.caller, key_id)
    return reply(None, 204)


@api.get(
    "/admin/me",
    summary="Describe the key in use",
    tags=_TAGS,
    responses=answers({200: "Its name and scope, and the resolver's name and public URL."}),
)
def describe_caller() -> Reply:
    caller, settings = api.caller, api.registry.settings
    described = {
        "id": caller.id,
        "name": caller.name,
        "root": caller.is_root,
        "namespaces": caller.namespaces,
        "keyPrefixes": caller.key_prefixes,
        "readOnly": caller.read_only,
        "role": caller.role,
        "rights": roles.rights_of(caller.role),
        "resolver": {
            "name": settings.app_name,
            "root": api.registry.base,
            "defaultNamespace": settings.default_namespace,
        },
    }
    memberships = [
        {
            "id": c.membership,
            "role": c.role,
            "namespaces": c.namespaces,
            "keyPrefixes": c.key_prefixes,
        }
        for c in api.callers
    ]
    return reply(described | ({"memberships": memberships} if caller.membership else {}))
