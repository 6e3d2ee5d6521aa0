"""Routes under /admin/members, which say what the people who sign in may do."""

from idr.members import service as members
from idr.members.models import NewMember
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Members"]


@api.post(
    "/admin/members",
    summary="Give a role and a scope to an email address, a subject or a group",
    tags=_TAGS,
    responses=answers({201: "The membership. It replaces any with the same holder and scope."}),
)
def add_member(body: NewMember) -> Reply:
    return reply(members.add(api.registry, api.caller, body), 201)


@api.get(
    "/admin/members",
    summary="List the memberships within the caller's scope",
    tags=_TAGS,
    responses=answers({200: "An array of them, oldest first."}),
)
def list_members() -> Reply:
    return reply(members.listed(api.registry, api.caller))


@api.delete(
    "/admin/members/<member_id>",
    summary="Remove a membership",
    tags=_TAGS,
    responses=answers({204: "It has stopped working."}, 404),
)
def remove_member(member_id: str) -> Reply:
    members.remove(api.registry, api.caller, member_id)
    return reply(None, 204)
