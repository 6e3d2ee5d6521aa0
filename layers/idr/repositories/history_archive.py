"""Old history, moved out of a record so that reading the record stays cheap.

Archives form a chain: the record names the newest, and each names the one before it.
"""

from collections.abc import Iterator
from typing import Any

from idr.domain import Document, Record, documents
from idr.domain.links import link_ids
from idr.domain.records.history_entry import HistoryEntry
from idr.errors import DamagedObject
from idr.repositories import json_objects
from idr.stores import Store

_MAX_ENTRIES = 32
_MAX_CHANGES = 200
_MAX_BYTES = 128 * 1024


def is_due(history: tuple[HistoryEntry, ...]) -> bool:
    """Return True if a record's history has grown enough to be archived."""
    changes = sum(len(entry["changes"]) for entry in history)
    if len(history) >= _MAX_ENTRIES or changes >= _MAX_CHANGES:
        return True
    return len(documents.dump(history)) >= _MAX_BYTES


def archive_old_entries(store: Store, record: Record, keep: int) -> Record:
    """Archive all but the `keep` newest entries.

    Only stored history may be archived. Then writers that race from one version put the same
    bytes, and it does not matter which of them wins.
    """
    entries = record.history[keep:]
    newest = entries[0]["version"]
    archive = {
        "formatVersion": documents.FORMAT_VERSION,
        "documentPath": record.identifier.object_key,
        "archivedVersion": record.archived_version,
        "versionHistory": entries,
    }
    store.put(_key(record, newest), documents.dump(archive))
    return record._replace(history=record.history[:keep], archived_version=newest)


def entries(store: Store, record: Record) -> Iterator[HistoryEntry]:
    """Yield the record's whole history, newest first. An archive is read only when reached."""
    yield from record.history
    version = record.archived_version
    while version:
        key = _key(record, version)
        stored = store.get(key)
        if stored is None:
            raise DamagedObject(key, "it is missing")
        archived, earlier = json_objects.decode(key, stored, _contents)
        if earlier >= version:
            raise DamagedObject(key, "it names a later archive as an earlier one")
        yield from archived
        version = earlier


def _contents(archive: Document) -> tuple[list[Any], int]:
    history = documents.objects(archive, "versionHistory")
    return history, documents.number(archive, "archivedVersion")


def _key(record: Record, version: int) -> str:
    return f"_history/{link_ids.record_hash(record.identifier.object_key)}/{version:010}.json"
