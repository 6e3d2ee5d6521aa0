"""A run of checks that someone has asked for, and its progress: `_checks/{namespace}/run.json`.

It is no job, because whatever fetches members' URLs must be unable to read jobs or write records.
`requested_run` makes the checks.
"""

import json
import time
from functools import cache
from typing import Any

from idr import clock
from idr.domain import Caller, Document
from idr.domain.identifiers.identifier import key_segment
from idr.errors import Conflict, StorageError
from idr.link_checks import due, results
from idr.registry import Registry
from idr.repositories import json_objects

_SILENT_SECONDS = 600  # after which a run counts as dead
_DRY_RUN_SECONDS = 8
_OFF = (
    "Link checks are turned off. Deploy with CheckLinks=true, or run idr serve with --check-links."
)


def is_available(registry: Registry) -> bool:
    """Return True if this resolver has something that runs checks."""
    return bool(registry.link_checker or registry.settings.checks_function)


def start(registry: Registry, caller: Caller, namespace: str) -> Document:
    """Ask for all of a namespace's links to be checked, unless that is under way already."""
    caller.require_whole_namespace(namespace)
    registry.schemes.get(namespace)
    if not is_available(registry):
        raise Conflict(_OFF)
    ours = {"status": "running", "checked": 0, "total": None, "message": None}
    ours |= {"requestedAt": clock.timestamp(), "seenAt": time.time()}

    def claim(stored: Document | None) -> Document:
        return stored if stored and _is_running(stored) else ours

    stored = json_objects.change(registry.store, _key(namespace), claim)
    if stored == ours:
        try:
            _submit(registry, namespace)
        except StorageError as error:
            update(registry, namespace, status="failed", message=str(error))
            raise
    return _view(stored)


def dry_run(registry: Registry, caller: Caller, namespace: str) -> Document:
    """Return a run that has checked nothing, whose `total` is what a real one would check."""
    caller.require_whole_namespace(namespace)
    scheme = registry.schemes.get(namespace)
    plan = due.plan_checks(registry, scheme, time.time(), _DRY_RUN_SECONDS, is_thorough=True)
    run = {"status": "done", "requestedAt": clock.timestamp(), "checked": 0}
    return run | {"total": len(plan.checks), "message": None if is_available(registry) else _OFF}


def latest(registry: Registry, namespace: str) -> Document | None:
    """Return the progress of the last run that was asked for, if there was one."""
    stored, _ = results.load(registry.store, _key(namespace))
    return _view(stored) if stored else None


def update(registry: Registry, namespace: str, **members: object) -> None:
    """Store news of a run, which also shows that it is alive."""
    changes = {**members, "seenAt": time.time()}
    json_objects.change(registry.store, _key(namespace), lambda stored: (stored or {}) | changes)


def _submit(registry: Registry, namespace: str) -> None:
    if registry.link_checker:
        registry.link_checker(namespace)
        return
    from botocore.exceptions import BotoCoreError, ClientError

    event = {"Payload": json.dumps({"namespace": namespace}), "InvocationType": "Event"}
    try:
        _lambda_client().invoke(FunctionName=registry.settings.checks_function, **event)
    except (BotoCoreError, ClientError) as error:
        raise StorageError(f"The function that checks links did not start: {error}") from error


@cache
def _lambda_client() -> Any:
    import boto3

    return boto3.Session().client("lambda")


def _is_running(stored: Document) -> bool:
    is_recent = time.time() - stored.get("seenAt", 0) < _SILENT_SECONDS
    return stored.get("status") == "running" and bool(is_recent)


def _view(stored: Document) -> Document:
    shown = {
        name: stored.get(name) for name in ("status", "requestedAt", "checked", "total", "message")
    }
    if shown["status"] == "running" and not _is_running(stored):
        return shown | {"status": "failed", "message": "The check stopped. Start it again."}
    return shown


def _key(namespace: str) -> str:
    return f"_checks/{key_segment(namespace)}/run.json"
