"""Answering a write of a link or a record with its effects."""

from collections.abc import Sequence

from idr import limits
from idr.domain import Document, Record
from idr.errors import StorageError
from idr.services import record_refs
from idr.services.effects.watch import Watch
from idr.web.authenticated import Reply, reply

DRY_RUN = "With `dryRun`: the `effects` that it would have. Nothing was written."

_MOST_WARNINGS = 5
_UNKNOWN = "The change is stored, but the store then failed, so `effects` may lack some."


def reply_with_effects(
    watch: Watch, record: Record, body: Document, warnings: Sequence[str] = (), status: int = 200
) -> Reply:
    """Answer with `body`, the `effects` of the watched writes, and any `warnings`.

    A dry run answers 200, and has no ETag. Otherwise the status 204 answers with no body.
    """
    if watch.is_dry_run:
        return reply(body | _members(watch, warnings))
    headers = {"ETag": record_refs.etag(record)}
    return reply(None if status == 204 else body | _members(watch, warnings), status, headers)


def summed_effects(watch: Watch, warnings: Sequence[str]) -> Document:
    """Return the `effects` and `warnings` of a write of many records, with only the first few."""
    members = _members(watch, warnings)
    if more := len(members.get("warnings", [])[_MOST_WARNINGS:]):
        members["warnings"][_MOST_WARNINGS:] = [f"There are {more:,} more warnings."]
    return members | {"effects": members["effects"][: limits.EFFECTS_PER_JOB]}


def _members(watch: Watch, warnings: Sequence[str]) -> Document:
    try:
        by_record = list(watch.effects().values())
    except StorageError:
        if watch.is_dry_run:
            raise
        by_record, warnings = [], [*warnings, _UNKNOWN]
    texts = [*warnings, *(text for effects in by_record for text in effects.warnings)]
    changes = [change for effects in by_record for change in effects.changes]
    has_a_stop = any(effects.has_a_stop for effects in by_record)
    optional = {"warnings": texts, "stopsAnswering": has_a_stop}
    return {"effects": changes} | {name: value for name, value in optional.items() if value}
