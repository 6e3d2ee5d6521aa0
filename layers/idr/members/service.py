"""Gives, lists and removes memberships, and finds those of a person who has signed in."""

import os
from typing import TYPE_CHECKING, Literal

from idr import clock
from idr.domain import Caller, Document, documents, roles
from idr.errors import Forbidden, InvalidInput, NotFound, quoted
from idr.members.models import NewMember
from idr.models.base import validate
from idr.registry import Registry
from idr.repositories import change_log, memberships
from idr.services import grants

if TYPE_CHECKING:
    from idr.members.tokens import Person

_MOST_GROUPS = 200  # as many as Entra puts in a token
_NO_ISSUER = "Nobody can sign in until the resolver has an OIDC_ISSUER."


def add(registry: Registry, caller: Caller, new: NewMember) -> Document:
    """Give a membership. It replaces any that its holder has with the very same scope."""
    holder = _holder_in(new)
    grant = grants.checked(caller, new, new.role or "manager")
    membership_id = memberships.holder_of(*holder) + os.urandom(4).hex()
    member = {"id": membership_id, holder[0]: holder[1], "name": new.name.strip(), **grant}

    def edit(by_id: dict[str, Document]) -> None:
        for other in [one for one in by_id.values() if _scope(one) == _scope(member)]:
            by_id[other["id"]] = _marker(other)
        by_id[membership_id] = member

    memberships.change(registry.store, membership_id, edit)
    _note(registry, caller, "member_added", member)
    return _view(member) | ({} if registry.settings.oidc.issuer else {"warnings": [_NO_ISSUER]})


def put_back(
    registry: Registry, caller: Caller, exported: Document
) -> Literal["created", "unchanged"]:
    """Store a backup's membership, unless it is stored, or was removed or replaced since."""
    dates = {
        name: documents.text(exported, name) for name in ("createdAt", "scopeAsOf", "expiresAt")
    }
    own = {"id", "createdBy", *dates}
    new = validate(NewMember, {name: value for name, value in exported.items() if name not in own})
    membership_id, (kind, value) = documents.text(exported, "id"), _holder_in(new)
    is_its_id = membership_id.startswith(memberships.holder_of(kind, value))
    if not (is_its_id and memberships.is_id(membership_id) and new.role and dates["createdAt"]):
        raise ValueError("it has no id, role or date of its own")
    member: Document = {"keyPrefixes": [], "name": "", "expiresAt": None} | exported
    added: list[Document] = []

    def edit(by_id: dict[str, Document]) -> None:
        is_new = membership_id not in by_id and _scope(member) not in map(_scope, by_id.values())
        added[:] = [by_id.setdefault(membership_id, member)] if is_new else []

    memberships.change(registry.store, membership_id, edit)
    if added:
        _note(registry, caller, "member_added", member)
    return "created" if added else "unchanged"


def _holder_in(new: NewMember) -> tuple[str, str]:
    """Return whom a membership is for, such as `("group", "registrars")`."""
    given = [(kind, value) for kind in memberships.KINDS if (value := getattr(new, kind))]
    if len(given) != 1:
        raise InvalidInput.at("email", "is required, or else one of subject and group")
    return given[0]


def listed(registry: Registry, caller: Caller) -> list[Document]:
    """Return the memberships within the caller's scope, oldest first."""
    caller.require("grant")
    every = memberships.of_holders(registry.store, memberships.holders(registry.store))
    return [_view(member) for member in every if grants.is_within(member, caller)]


def remove(registry: Registry, caller: Caller, membership_id: str) -> None:
    """Remove a membership. Nothing caches one, so its holder's next request is refused."""
    caller.require("grant")
    if (member := memberships.find(registry.store, membership_id)) is None:
        raise NotFound(f"No membership has the id {quoted(membership_id)}.")
    if not grants.is_within(member, caller):
        raise Forbidden("That membership reaches past your scope.")
    marker = {membership_id: _marker(member)}
    memberships.change(registry.store, membership_id, lambda by_id: by_id.update(marker))
    _note(registry, caller, "member_removed", member)


def callers_of(registry: Registry, person: "Person", preferred: str = "") -> list[Caller]:
    """Return a caller for each of a person's memberships, oldest first, or raise `Forbidden`.

    One that adds nothing to another is left out. The one with the id `preferred` comes first.
    """
    groups = (("group", group) for group in person.groups[:_MOST_GROUPS])
    names = [("subject", person.subject), ("email", person.email), *groups]
    holders = (memberships.holder_of(kind, value) for kind, value in names if value)
    held = [m for m in memberships.of_holders(registry.store, holders) if not grants.has_expired(m)]
    if not held:
        who = person.email or f"the subject {person.subject}"
        raise Forbidden(f"You are signed in, but have no membership. Ask for one, for {who}.")
    callers: list[Caller] = []
    for member in held:
        name = person.name or ("group" not in member and member["name"]) or person.subject
        new = grants.caller_of(member, person.id, name)._replace(membership=member["id"])
        if not any(_has_all_of(other, new) for other in callers):
            callers = [*(other for other in callers if not _has_all_of(new, other)), new]
    return sorted(callers, key=lambda caller: caller.membership != preferred)


def _has_all_of(one: Caller, other: Caller) -> bool:
    is_as_wide = one.holds(other.namespaces or (), other.key_prefixes)
    return is_as_wide and roles.includes(one.role, other.role)


def _scope(member: Document) -> tuple[set[str], set[str]]:
    return set(member.get("namespaces", ())), set(member.get("keyPrefixes", ()))


def _marker(member: Document) -> Document:
    return {"id": member["id"], "removedAt": clock.timestamp()}


def _view(member: Document) -> Document:
    return {name: value for name, value in member.items() if name != "scopeAsOf"}


def _note(registry: Registry, caller: Caller, action: change_log.Action, member: Document) -> None:
    holder = next(member[kind] for kind in memberships.KINDS if kind in member)
    name = f"{member['name'] or holder}, as {member['role']}"
    change_log.add(
        registry.store, caller, action, name, member["namespaces"], member["keyPrefixes"]
    )
