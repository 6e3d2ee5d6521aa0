"""Copying a record to another identifier."""

from collections.abc import Iterable, Mapping

from idr.domain.links import link_ids
from idr.domain.records.history_entry import Change
from idr.domain.records.record import Record


def with_own_ids(record: Record, borrowed: Iterable[str]) -> Record:
    """Return the record with a new id for each link id in `borrowed`, in its history too.

    A link's id leads to its record, so a copy under another identifier cannot keep it.
    """
    key = record.identifier.object_key
    return with_ids(record, {link_id: link_ids.for_copy(key, link_id) for link_id in borrowed})


def with_ids(record: Record, ids: Mapping[str, str]) -> Record:
    """Return the record with these link ids replaced, in its history too."""
    if not ids:
        return record

    def renamed(change: Change) -> Change:
        link_id = change.get("linkId") if isinstance(change, dict) else None
        new_id = ids.get(link_id) if type(link_id) is str else None
        return change | {"linkId": new_id} if new_id else change

    earlier = record.predecessors
    return record._replace(
        links=tuple(link._replace(id=ids.get(link.id, link.id)) for link in record.links),
        history=tuple(e | {"changes": list(map(renamed, e["changes"]))} for e in record.history),
        predecessors=earlier and {ids.get(old, old): states for old, states in earlier.items()},
    )
