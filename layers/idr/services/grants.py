"""Grants: the role and the scope that an API key or a membership gives."""

from idr import clock
from idr.domain import Caller, Document
from idr.errors import Forbidden
from idr.models.keys import NewGrant


def checked(caller: Caller, new: NewGrant, role: str) -> Document:
    """Return a new grant as it is stored. Refuse one that gives more than the caller holds.

    Only the highest role may grant, so any role is within the caller's.
    """
    caller.require("grant")
    caller.require_scope(new.namespaces, new.key_prefixes)
    expires_at = clock.timestamp(new.expires_at) if new.expires_at else caller.expires_at
    if caller.expires_at and expires_at > caller.expires_at:
        raise Forbidden(f"That would outlast your own access, which ends at {caller.expires_at}.")
    grant = {
        "namespaces": new.namespaces,
        "keyPrefixes": new.key_prefixes,
        "role": role,
        "expiresAt": expires_at or None,
        "createdAt": clock.timestamp(),
        "createdBy": caller.author["by"],
    }
    # If folding has changed since, the same prefix would reach further than the caller's does.
    return grant | ({"scopeAsOf": caller.issued_at} if caller.key_prefixes else {})


def role_in(grant: Document) -> str:
    """Return a stored grant's role. A key from before there were roles has only `readOnly`."""
    return str(grant.get("role") or ("viewer" if grant.get("readOnly") else "manager"))


def caller_of(grant: Document, caller_id: str, name: str) -> Caller:
    """Return whoever acts under a stored grant."""
    return Caller(
        caller_id,
        name,
        namespaces=tuple(grant["namespaces"]),
        key_prefixes=tuple(grant["keyPrefixes"]),
        read_only=role_in(grant) == "viewer",
        issued_at=grant.get("scopeAsOf") or grant.get("createdAt", ""),
        given_role=role_in(grant),
        expires_at=grant["expiresAt"] or "",
    )


def has_expired(grant: Document) -> bool:
    """Return True if the grant's time is up."""
    return bool(grant["expiresAt"] and grant["expiresAt"] <= clock.timestamp())


def is_within(grant: Document, caller: Caller) -> bool:
    """Return True if the caller may see the grant, and take it away."""
    namespaces, prefixes = grant.get("namespaces", ()), grant.get("keyPrefixes", ())
    is_held = bool(namespaces) and caller.holds(namespaces, prefixes)
    return caller.is_root or (is_held and caller.may("grant"))
