"""Making the undo journal of an import that has none, by reading every record.

That may take many turns of a worker. `_undo/{job}.search.json` says how far it has come, so a
journal that is only partly made is never taken for a whole one.
"""

import math
import time
from itertools import islice

from idr.domain import Record, documents
from idr.domain.documents import FORMAT_VERSION
from idr.domain.identifiers.identifier import key_segment
from idr.jobs import undo_journal
from idr.jobs.job import Job
from idr.registry import Registry
from idr.repositories import json_objects
from idr.undo import reverting

_PAGE = 500


def is_needed(registry: Registry, job_id: str, job: Job | None) -> bool:
    """Return True if a job's journal may lack some of what it changed.

    `job` is None if its report is gone.
    """
    if search := json_objects.read(registry.store, _key(job_id)):
        return not search["isFinished"]
    if job and not any(job.summary()[outcome] for outcome in ("created", "updated", "failed")):
        return False
    # The first release kept no journal, nor `columns`. Any pages are from a search that died.
    is_from_first_release = job and job.kind == "import" and "columns" not in job.document
    return bool(is_from_first_release) or not undo_journal.exists(registry.store, job_id)


def go_on(registry: Registry, job_id: str, namespace: str, seconds: float = math.inf) -> bool:
    """Search from where the last turn stopped. Return False if time runs out first.

    The namespace "" means all of them.
    """
    give_up = time.monotonic() + seconds
    after = (json_objects.read(registry.store, _key(job_id)) or {}).get("after", "")
    _save(registry, job_id, after)
    names = [namespace] if namespace else registry.schemes.folders()
    for folder in sorted(key_segment(name) + "/" for name in names):
        listed = registry.records.identifiers(folder, after)
        while page := list(islice(listed, _PAGE)):
            records = registry.records.read_all([identifier for _, identifier in page])
            changed = [
                r for r in records if isinstance(r, Record) and _is_changed(registry, r, job_id)
            ]
            if changed:
                undo_journal.add_records(registry.store, job_id, [r.identifier for r in changed])
            _save(registry, job_id, after := page[-1][0])
            if time.monotonic() >= give_up:
                return False
    _save(registry, job_id, "", is_finished=True)
    return True


def forget(registry: Registry, job_id: str) -> None:
    """Remove the trace of a search that found nothing."""
    registry.store.delete(_key(job_id))


def _is_changed(registry: Registry, record: Record, job_id: str) -> bool:
    return reverting.was_changed_by(record, registry.records.history(record), job_id)


def _save(registry: Registry, job_id: str, after: str, *, is_finished: bool = False) -> None:
    search = {"formatVersion": FORMAT_VERSION, "after": after, "isFinished": is_finished}
    registry.store.put(_key(job_id), documents.dump(search))


def _key(job_id: str) -> str:
    return f"_undo/{job_id}.search.json"
