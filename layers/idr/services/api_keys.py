"""API keys: the root key, and scoped keys of which only a hash is stored."""

import hashlib
import hmac
import re
import secrets

from idr import clock
from idr.domain import Caller, Document, documents
from idr.domain.access import ROOT
from idr.errors import DamagedObject, NotFound, StorageError, Unauthorized, quoted
from idr.models.keys import NewKey
from idr.registry import Registry
from idr.repositories import json_objects
from idr.services import prefix_overlaps
from idr.settings import Settings

_FOLDER = "_keys/"  # the resolve function's role is denied this prefix
_ID = re.compile(r"[0-9a-f]{16}")
_SCOPED_KEY = re.compile(rf"idr_({_ID.pattern})_[\w-]+")


def authenticate(registry: Registry, token: str) -> Caller:
    """Return the caller whose API key this is, or raise `Unauthorized`."""
    root_key = _root_key(registry.settings) if token else ""
    if root_key:
        # Digests are compared, so the time taken does not even give the length away.
        if hmac.compare_digest(_digest(token), _digest(root_key)):
            return ROOT
        if caller := _scoped_caller(registry, token):
            return caller
    raise Unauthorized("This route needs a valid key, sent as `Authorization: Bearer KEY`.")


def require_still_valid(registry: Registry, caller: Caller) -> None:
    """Raise `Unauthorized` if the caller's API key has since been revoked, or has expired.

    This is for work that starts long after its request.
    """
    if not caller.is_root and _is_revoked_or_expired(_read(registry, caller.id)):
        raise Unauthorized("The key that asked for this has been revoked, or has expired.")


def issue(registry: Registry, caller: Caller, new: NewKey) -> Document:
    """Create a scoped API key. Return its description with any warnings and, this once, the key."""
    caller.require_root()
    key_id = secrets.token_hex(8)
    key = f"idr_{key_id}_{secrets.token_urlsafe(32)}"
    described = {
        "id": key_id,
        **new.model_dump(by_alias=True),
        "expiresAt": clock.timestamp(new.expires_at) if new.expires_at else None,
        "createdAt": clock.timestamp(),
    }
    others = issued(registry, caller) if new.key_prefixes else []
    schemes = filter(None, map(registry.schemes.find, new.namespaces if new.key_prefixes else ()))
    warnings = prefix_overlaps.warnings(described, others, schemes)
    # The key is 256 random bits, so a fast hash is as safe as a slow one.
    stored = described | {"sha256": _digest(key), "formatVersion": documents.FORMAT_VERSION}
    registry.store.put(_object_key(key_id), documents.dump(stored))
    return described | {"key": key} | ({"warnings": warnings} if warnings else {})


def issued(registry: Registry, caller: Caller) -> list[Document]:
    """Return the description of every scoped API key, oldest first."""
    caller.require_root()

    def describe(object_key: str) -> Document:
        try:
            stored = json_objects.read(registry.store, object_key) or {}
        except DamagedObject:
            return {"id": object_key[len(_FOLDER) : -5], "name": "(damaged)", "namespaces": []}
        shown = {k: v for k, v in stored.items() if k not in ("sha256", "formatVersion")}
        return {} if "revokedAt" in stored else shown

    described = registry.store.map(describe, list(registry.store.keys(_FOLDER)))
    return sorted(filter(None, described), key=lambda key: key.get("createdAt", ""))


def revoke(registry: Registry, caller: Caller, key_id: str) -> None:
    """Replace a scoped API key with a marker, since a copy of the bucket may not carry a delete."""
    caller.require_root()
    if not _ID.fullmatch(key_id) or _is_gone(registry, key_id):
        raise NotFound(f"No key has the id {quoted(key_id)}.")
    now = clock.timestamp()
    # An earlier release sees a key that has expired, and that has no hash to match.
    marker = {"id": key_id, "name": "(revoked)", "namespaces": [], "keyPrefixes": []}
    dates = {"expiresAt": now, "revokedAt": now, "formatVersion": documents.FORMAT_VERSION}
    registry.store.put(_object_key(key_id), documents.dump(marker | dates))


def _is_gone(registry: Registry, key_id: str) -> bool:
    try:
        stored = _read(registry, key_id)
    except DamagedObject:
        return False
    return stored is None or "revokedAt" in stored


def _scoped_caller(registry: Registry, token: str) -> Caller | None:
    """Return the caller of a valid scoped key. It is never cached, so revoking works at once."""
    match = _SCOPED_KEY.fullmatch(token)
    stored = _read(registry, match[1]) if match else None
    if not stored or not hmac.compare_digest(_digest(token), str(stored.get("sha256"))):
        return None
    if _is_revoked_or_expired(stored):
        return None
    scope = tuple(stored["namespaces"]), tuple(stored["keyPrefixes"]), stored["readOnly"]
    return Caller(stored["id"], stored["name"], *scope, stored.get("createdAt", ""))


def _read(registry: Registry, key_id: str) -> Document | None:
    return json_objects.read(registry.store, _object_key(key_id))


def _is_revoked_or_expired(stored: Document | None) -> bool:
    if not stored or "revokedAt" in stored:
        return True
    return bool(stored["expiresAt"] and stored["expiresAt"] <= clock.timestamp())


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
