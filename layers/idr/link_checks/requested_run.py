"""Makes the checks that `on_request.start` asked for."""

import math
import time

from idr import observability
from idr.domain import Document
from idr.errors import IdrError, counted, detail_of
from idr.link_checks import notification, runner
from idr.link_checks.on_request import update
from idr.registry import Registry

_REPORT_EVERY_SECONDS = 3


def run(
    registry: Registry, namespace: str, dependencies: runner.Dependencies, seconds: float = math.inf
) -> None:
    """Check all of a namespace's links, and store the progress every few seconds."""
    reported_at = -math.inf

    def progress(checked: int, total: int) -> None:
        nonlocal reported_at
        if checked == total or time.monotonic() - reported_at >= _REPORT_EVERY_SECONDS:
            update(registry, namespace, checked=checked, total=total)
            reported_at = time.monotonic()

    try:
        schemes = [registry.schemes.get(namespace)]
        outcome = runner.run(
            registry, schemes, dependencies, seconds, is_thorough=True, progress=progress
        )
    except Exception as error:
        update(registry, namespace, status="failed", message=detail_of(error))
        if not isinstance(error, IdrError):
            raise
        observability.logger.exception("Links were not checked")
    else:
        update(registry, namespace, **_ending(outcome))


def _ending(outcome: runner.Outcome) -> Document:
    if outcome.silent_hosts:
        return {"status": "failed", "message": notification.outage_message(outcome.silent_hosts)}
    why = "time ran out, or a site asked for a pause"
    left = f"{counted(outcome.left, 'link')} left for the next check: {why}."
    return {"status": "done", "checked": outcome.checked, "message": left if outcome.left else None}
