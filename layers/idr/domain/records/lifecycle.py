"""Withdrawing, moving and reinstating an identifier. `merging` has the destination of a move."""

from collections.abc import Iterable

from idr.domain.identifiers.identifier import Identifier
from idr.domain.links import link_ids
from idr.domain.records import copied_link_ids, merging, past_versions, recall
from idr.domain.records import history as record_history
from idr.domain.records.history_entry import HistoryEntry
from idr.domain.records.record import Record
from idr.errors import Conflict


def withdraw(record: Record, reason: str, successor: str, now: str) -> Record:
    """Mark the record as withdrawn.

    Doing so again corrects the reason and the successor, and keeps the date.
    """
    if record.moved_to:
        raise Conflict(f"It has moved to {record.moved_to.name}. Withdraw that, or reinstate this.")
    about = {"reason": reason, "at": (record.withdrawn or {}).get("at") or now}
    return record._replace(withdrawn=about | ({"successor": successor} if successor else {}))


def mark_moved(source: Record, destination: Identifier) -> Record:
    """Empty `source` and point it at `destination`: the last write of a move.

    Its history keeps the links and recalls, for `reinstate`.
    """
    return source._replace(links=(), moved_to=destination, withdrawn=None, moving=None, recalls=())


def reinstate(record: Record, history: Iterable[HistoryEntry]) -> Record:
    """Undo a withdrawal or a move. A moved record gets its links back from its history."""
    if not record.moved_to:
        return record._replace(withdrawn=None)
    state = record
    for entry in history:
        state = past_versions.before(state, entry)
        if not state.moved_to:
            break
    return record._replace(
        links=state.links,
        moved_to=None,
        withdrawn=state.withdrawn,
        recalls=recall.joined(state.recalls, record.recalls),
    )


def after_return(moved: Record, source: Record, destinations: list[Record]) -> Record:
    """Give `source`, which is `moved` no longer, what its scans were getting from its destinations.

    That is its links' predecessors, and the recalls that are open now. `destinations` are the
    records that those scans were led through, in order.
    """
    first, last = destinations[0], destinations[-1]
    if not (source.links or _remembers_its_move(moved)):
        # A scoped key restored it without its history, so the destination has the only copy.
        copy = last._replace(identifier=source.identifier)
        source = source._replace(
            links=copied_link_ids.with_own_ids(copy, [k.id for k in last.links]).links
        )
    known = record_history.predecessors(first)
    by_link = {k.id: known.get(merging.copy_id(first, k.id), []) for k in source.links}
    recalls = recall.joined(moved.recalls, last.recalls) if last.exists else source.recalls
    return source._replace(predecessors=by_link, recalls=recalls)


def forget_source(destination: Record, source: Record) -> Record:
    """Remove `source` from the destination's former numbers, after a move is undone.

    The links stay, since the new number may be in print by now.
    """
    formers = (source.identifier, *source.moved_from)
    others = tuple(former for former in destination.moved_from if former not in formers)
    return destination._replace(moved_from=others)


def link_id_after(destination: Identifier, link_id: str) -> str:
    """Return the id that a link has after a move to `destination`."""
    return link_ids.for_copy(destination.object_key, link_id)


def _remembers_its_move(record: Record) -> bool:
    changes = (c for entry in record.history for c in entry["changes"] if isinstance(c, dict))
    return bool(record.archived_version) or any(c.get("action") == "record_moved" for c in changes)
