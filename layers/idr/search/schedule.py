"""Refreshes search indexes outside a request: on a schedule, after a job, and in a repair."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from idr import clock, observability
from idr.errors import IdrError, counted
from idr.jobs.job import Job
from idr.registry import Registry
from idr.search import manifest, reader, refresh, shard_cache
from idr.search.manifest import Manifest
from idr.services.maintenance.doctor import CheckResult

# S3 charges for each thousand keys listed, so a larger namespace is listed less often.
_PAUSE_FOR_A_MILLION = timedelta(hours=1)
_PAUSE_FOR_A_MILLION_EMBEDDED = timedelta(minutes=2)
_FEW_CHANGES = 500  # the next request can read as many


def refresh_due(registry: Registry, seconds: float) -> list[str]:
    """Refresh the indexes that are due, the stalest first. Return the namespaces that failed."""
    indexes = (manifest.read(registry.store, namespace) for namespace in _namespaces(registry))
    due = [index for index in indexes if _is_due(registry, index)]
    # A first build may take many runs, and must leave the other namespaces their turn.
    due.sort(key=lambda index: (not index.as_of and len(index.shards) > 1, index.as_of))
    return _refresh_each(registry, [index.namespace for index in due], seconds)


def after_job(registry: Registry, job: Job, seconds: float = 60) -> None:
    """Index what a job changed, if it has ended. A failure is logged, and does not fail the job.

    A few changes to a small namespace are left for the next request to index.
    """
    options, counts = job.document["options"], job.document.get("counts", {})
    changes = counts.get("created", 0) + counts.get("updated", 0)
    if job.pending or options.get("dryRun") or not changes:
        return
    try:
        covered = filter(job.caller.covers_namespace, _namespaces(registry))
        namespaces = [name for name in covered if options.get("namespace") in (name, "", None)]
        if changes <= _FEW_CHANGES:
            indexes = (manifest.read(registry.store, name) for name in namespaces)
            namespaces = [i.namespace for i in indexes if not reader.is_small(registry, i)]
    except IdrError:
        observability.logger.exception("No catalogue was refreshed after a job", id=job.id)
    else:
        _refresh_each(registry, namespaces, seconds)


def rebuild(registry: Registry) -> Iterator[CheckResult]:
    """Build every index again from the records, trusting nothing that it held."""
    for namespace in _namespaces(registry):
        refresh.forget(registry, namespace)
        index = refresh.refresh(registry, namespace)
        shard_cache.delete_unused(registry.store, index)
        size = counted(index.objects, "object")
        yield CheckResult("ok", f"Rebuilt the catalogue of {namespace} from {size}.")


def _refresh_each(registry: Registry, namespaces: list[str], seconds: float) -> list[str]:
    give_up, failed = time.monotonic() + seconds, []
    for namespace in namespaces:
        if (left := give_up - time.monotonic()) <= 0:
            break
        try:
            shard_cache.delete_unused(registry.store, refresh.refresh(registry, namespace, left))
        except IdrError:
            observability.logger.exception("A catalogue was not refreshed", namespace=namespace)
            failed.append(namespace)
    return failed


def _is_due(registry: Registry, index: Manifest) -> bool:
    pause = _PAUSE_FOR_A_MILLION if registry.settings.s3.bucket else _PAUSE_FOR_A_MILLION_EMBEDDED
    return index.as_of <= clock.timestamp(datetime.now(UTC) - pause * index.objects / 1_000_000)


def _namespaces(registry: Registry) -> list[str]:
    return list(filter(registry.schemes.can_hold, registry.schemes.namespaces()))
