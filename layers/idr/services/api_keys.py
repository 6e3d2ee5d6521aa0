"""API keys: the root key, and scoped keys of which only a hash is stored."""

import hashlib
import hmac
import re
import secrets
from functools import partial

from idr import clock
from idr.domain import Caller, Document, documents, roles
from idr.domain.access import ROOT
from idr.errors import (
    DamagedObject,
    Forbidden,
    InvalidInput,
    NotFound,
    StorageError,
    Unauthorized,
    quoted,
)
from idr.models.keys import NewKey
from idr.registry import Registry
from idr.repositories import change_log, json_objects, memberships
from idr.services import grants, prefix_overlaps
from idr.settings import Settings

_FOLDER = "_keys/"  # the resolve function's role is denied this prefix
_ID = re.compile(r"[0-9a-f]{16}")
_SCOPED_KEY = re.compile(rf"idr_({_ID.pattern})_[\w-]+")


def authenticate(registry: Registry, token: str) -> Caller:
    """Return the caller whose API key this is, or raise `Unauthorized`."""
    if is_root_key(registry, token):
        return ROOT
    if token and _root_key(registry.settings) and (caller := _scoped_caller(registry, token)):
        return caller
    raise Unauthorized("This route needs a valid key, sent as `Authorization: Bearer KEY`.")


def is_root_key(registry: Registry, token: str) -> bool:
    """Return True if the token is the root key."""
    root_key = _root_key(registry.settings) if token else ""
    # Digests are compared, so the time taken does not even give the length away.
    return bool(root_key) and hmac.compare_digest(_digest(token), _digest(root_key))


def require_still_valid(registry: Registry, caller: Caller) -> None:
    """Raise `Unauthorized` if the caller's API key or membership has since ended.

    This is for work that starts long after its request. Neither ever changes its role or scope.
    """
    if caller.membership:
        stored = memberships.find(registry.store, caller.membership)
        if not stored or grants.has_expired(stored):
            raise Unauthorized("The membership that asked for this was removed, or has expired.")
    elif not caller.is_root and _is_revoked_or_expired(_read(registry, caller.id)):
        raise Unauthorized("The key that asked for this has been revoked, or has expired.")


def issue(registry: Registry, caller: Caller, new: NewKey) -> Document:
    """Create a scoped API key. Return its description with any warnings and, this once, the key."""
    role = new.role or ("viewer" if new.read_only else "manager")
    if new.read_only and role != "viewer":
        raise InvalidInput.at("role", "must be viewer, or left out, with readOnly")
    key_id = secrets.token_hex(8)
    key = f"idr_{key_id}_{secrets.token_urlsafe(32)}"
    grant = grants.checked(caller, new, role)
    described = _view({"id": key_id, "name": new.name, **grant})
    others = issued(registry, caller) if new.key_prefixes else []
    schemes = filter(None, map(registry.schemes.find, new.namespaces if new.key_prefixes else ()))
    warnings = prefix_overlaps.warnings(described, others, schemes)
    # The key is 256 random bits, so a fast hash is as safe as a slow one.
    stored = described | grant | {"sha256": _digest(key), "formatVersion": documents.FORMAT_VERSION}
    # An earlier release knows no roles, and must not let an editor's key delete.
    stored["readOnly"] = not roles.includes(role, "manager")
    registry.store.put(_object_key(key_id), documents.dump(stored))
    change_log.add(registry.store, caller, "key_issued", new.name, new.namespaces, new.key_prefixes)
    return described | {"key": key} | ({"warnings": warnings} if warnings else {})


def issued(registry: Registry, caller: Caller) -> list[Document]:
    """Return the description of every scoped API key within the caller's scope, oldest first."""
    caller.require("grant")
    ids = [object_key[len(_FOLDER) : -5] for object_key in registry.store.keys(_FOLDER)]
    described = filter(None, registry.store.map(partial(_describe, registry), ids))
    own = (key for key in described if grants.is_within(key, caller))
    return sorted(own, key=lambda key: key.get("createdAt", ""))


def revoke(registry: Registry, caller: Caller, key_id: str) -> None:
    """Replace a scoped API key with a marker, since a copy of the bucket may not carry a delete."""
    caller.require("grant")
    key = _describe(registry, key_id) if _ID.fullmatch(key_id) else None
    if key is None:
        raise NotFound(f"No key has the id {quoted(key_id)}.")
    if not grants.is_within(key, caller):
        raise Forbidden("That key reaches past your scope.")
    now = clock.timestamp()
    # An earlier release sees a key that has expired, and that has no hash to match.
    marker = {"id": key_id, "name": "(revoked)", "namespaces": [], "keyPrefixes": []}
    dates = {"expiresAt": now, "revokedAt": now, "formatVersion": documents.FORMAT_VERSION}
    registry.store.put(_object_key(key_id), documents.dump(marker | dates))
    if key["namespaces"]:
        scope = key["namespaces"], key["keyPrefixes"]
        change_log.add(registry.store, caller, "key_revoked", key["name"], *scope)


def _describe(registry: Registry, key_id: str) -> Document | None:
    """Return a key's description, or None if there is no such key or it has been revoked."""
    try:
        stored = _read(registry, key_id)
    except DamagedObject:
        return {"id": key_id, "name": "(damaged)", "namespaces": []}
    return _view(stored) if stored and "revokedAt" not in stored else None


def _view(stored: Document) -> Document:
    shown = {k: v for k, v in stored.items() if k not in ("sha256", "formatVersion", "scopeAsOf")}
    role = grants.role_in(stored)
    return shown | {"role": role, "readOnly": role == "viewer"}


def _scoped_caller(registry: Registry, token: str) -> Caller | None:
    """Return the caller of a valid scoped key. It is never cached, so revoking works at once."""
    match = _SCOPED_KEY.fullmatch(token)
    stored = _read(registry, match[1]) if match else None
    if not stored or not hmac.compare_digest(_digest(token), str(stored.get("sha256"))):
        return None
    if _is_revoked_or_expired(stored):
        return None
    return grants.caller_of(stored, stored["id"], stored["name"])


def _read(registry: Registry, key_id: str) -> Document | None:
    return json_objects.read(registry.store, _object_key(key_id))


def _is_revoked_or_expired(stored: Document | None) -> bool:
    return not stored or "revokedAt" in stored or grants.has_expired(stored)


def _root_key(settings: Settings) -> str:
    if settings.api_key or not settings.api_key_secret:
        return settings.api_key
    from aws_lambda_powertools.utilities import parameters

    try:
        return str(parameters.get_secret(settings.api_key_secret, max_age=300))
    except parameters.GetParameterError as error:
        raise StorageError("The root key could not be read from Secrets Manager.") from error


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def _object_key(key_id: str) -> str:
    return f"{_FOLDER}{key_id}.json"
