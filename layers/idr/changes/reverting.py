"""Putting back the changes that a rollback selects in one record.

Each is put back as an undo would, newest first. But no code that may be in print is taken away, and
no recall is ended.
"""

from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from idr.changes.selection import Selection
from idr.domain import Record
from idr.domain.records import actions, default_link, editing, past_versions, recall
from idr.domain.records.history_entry import HistoryEntry
from idr.undo import reverting
from idr.undo.reverting import Write


class RolledBack(NamedTuple):
    """A record with the selected changes put back, and words for those that were not."""

    record: Record
    kept: list[str]  # on purpose
    left_alone: list[str]  # because someone else has changed it since


def roll_back(record: Record, history: Iterable[HistoryEntry], wanted: Selection) -> RolledBack:
    """Put back the selected changes. `history` is all of the record's, newest first."""
    writes = _selected_writes(record, history, wanted)
    if _is_new(writes):
        return _kept_whole(record, list(writes.values()))
    reverted, left_alone = record, list[str]()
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
) -> dict[int, Write]:
    """Return the selected writes by version, newest first."""
    writes, state = {}, record
    recent = takewhile(lambda entry: actions.of_entry(entry).at >= wanted.since, history)
    for entry in recent:
        before = past_versions.before(state, entry)
        if wanted.includes(actions.of_entry(entry)):
            writes[entry["version"]] = Write(before, state, set())
        state = before
    return writes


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
    reason = "it is a later identifier, whose codes may be in print"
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
