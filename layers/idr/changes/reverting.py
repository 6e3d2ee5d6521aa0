"""Putting back the changes that a rollback selects in one record.

Each is put back as an undo would, newest first. But no code that may be in print is taken away, and
no recall is ended.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

from idr.changes.selection import Selection
from idr.domain import Identifier, Record
from idr.domain.records import actions, default_link, editing, past_versions, recall
from idr.domain.records.history_entry import HistoryEntry
from idr.undo import reverting
from idr.undo.reverting import Write


class RolledBack(NamedTuple):
    """A record with the selected changes put back, and words for those that were not."""

    record: Record
    kept: list[str]  # on purpose
    left_alone: list[str]  # because someone else has changed it since


def roll_back(
    record: Record,
    history: Iterable[HistoryEntry],
    wanted: Selection,
    has_other_changes: Callable[[Identifier, str], bool],
) -> RolledBack:
    """Put back the selected changes. `history` is all of the record's, newest first.

    A move stays if its destination `has_other_changes` since that time. Otherwise the old number
    would lose them.
    """
    writes, left_alone = {}, list[str]()
    for entry, write in _selected_writes(record, history, wanted):
        destination = _destination(write)
        if not (destination and has_other_changes(destination, actions.of_entry(entry).at)):
            writes[entry["version"]] = write
        elif destination == record.moved_to:
            left_alone.append("the record that it moved to")
    if _is_new(writes):
        return _kept_whole(record, list(writes.values()))
    reverted = record
    for write in writes.values():
        if reverted.deleted and not write.after.deleted:
            left_alone.append("the record, which is deleted,")
            break
        reverted, left = reverting.revert_write(reverted._replace(deleted=False), write)
        left_alone += left
    reverted, kept = _with_recalls(record, reverted, list(writes.values()))
    return RolledBack(reverted, kept, list(dict.fromkeys(left_alone)))


def _selected_writes(
    record: Record, history: Iterable[HistoryEntry], wanted: Selection
) -> Iterator[tuple[HistoryEntry, Write]]:
    """Yield the selected writes, newest first."""
    state = record
    for entry in takewhile(lambda entry: actions.of_entry(entry).at >= wanted.since, history):
        before = past_versions.before(state, entry)
        before = editing.delete(before) if before.deleted else before  # it had no details then
        if wanted.includes(actions.of_entry(entry)):
            yield entry, Write(before, state, set())
        state = before


def _destination(write: Write) -> Identifier | None:
    """Return where a move leads, if the write is either end of one."""
    if write.after.moved_to and write.after.moved_to != write.before.moved_to:
        return write.after.moved_to
    has_arrived = set(write.after.moved_from) - set(write.before.moved_from)
    return write.after.identifier if has_arrived else None


def _is_new(writes: dict[int, Write]) -> bool:
    """Return True if one of the writes created the record, and not after one that deleted it."""
    return any(w.before.deleted and version - 1 not in writes for version, w in writes.items())


def _kept_whole(record: Record, writes: list[Write]) -> RolledBack:
    """Keep a new identifier. It forgets the numbers that were moved here, since they go back."""
    if record.deleted:
        return RolledBack(record, [], [])
    arrived = {
        former
        for write in writes
        for former in write.after.moved_from
        if write.before.deleted or former not in write.before.moved_from
    }
    formers = tuple(former for former in record.moved_from if former not in arrived)
    reason = "it is a later identifier, or was brought back, and its codes may be in print"
    return RolledBack(record._replace(moved_from=formers), [reason], [])


def _with_recalls(
    record: Record, reverted: Record, writes: list[Write]
) -> tuple[Record, list[str]]:
    """Open again the recalls that the writes ended, and keep all that are open now."""
    opened = {r.id for w in writes for r in w.after.recalls if r not in w.before.recalls}
    ended = [r for w in writes for r in w.before.recalls if r not in w.after.recalls]
    returning = [
        r for r in ended if r.id not in opened and not (reverted.deleted or reverted.moved_to)
    ]
    kept = [f"the recall of {r.subject} is open" for r in record.recalls if r.id in opened]
    reverted = reverted._replace(recalls=recall.joined(returning, record.recalls))
    served = {link.id for link in reverted.links if link.active and default_link.is_recall(link)}
    lost = [
        k for k in record.links if k.active and default_link.is_recall(k) and k.id not in served
    ]
    if lost and not reverted.moved_to:
        reverted = editing.put_by_id(reverted, lost)
        kept += [f"its recall link to {link.target} is open" for link in lost]
    return reverted, kept
