"""Putting back what one job changed in a record, and leaving alone what has changed since."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from idr.domain import Link, Record
from idr.domain.records import default_link, editing, past_versions
from idr.domain.records.history_entry import HistoryEntry

_LIFECYCLE = ("withdrawn", "moved_to", "moved_from", "recalls")
_RECORD_FIELDS = ("description", "active", "linked_art", *_LIFECYCLE)


class Reverted(NamedTuple):
    """A record with a job's changes put back, as far as they could be."""

    record: Record
    left_alone: list[str]  # what has changed since, in words


class Write(NamedTuple):
    """A record before and after one write."""

    before: Record
    after: Record
    undone: set[str]  # ids of links that an earlier undo of this job put back; "" for the record


def revert(record: Record, history: Iterable[HistoryEntry], job_id: str) -> Reverted:
    """Put back what a job changed in a record. `history` is all of its history, newest first."""
    write = _find_write(record, history, job_id)
    if write is None or record.deleted:
        return Reverted(record, [])
    return revert_write(record, write)


def revert_write(record: Record, write: Write) -> Reverted:
    """Put back what one write changed in a record, but for what has changed since."""
    if record.moved_to != write.after.moved_to:
        is_back = record.moved_to == write.before.moved_to
        return Reverted(record, [] if is_back else ["where its links are kept"])
    before, after = _by_id(write.before), _by_id(write.after)
    touched = [i for i in after if i not in write.undone and not _is_same(before.get(i), after[i])]
    links, left = _revert_links(record, {i: before.get(i) for i in touched}, after)
    removed = [k for i, k in before.items() if i not in after and i not in write.undone]
    links = _with_removed(links, removed)
    reverted = _with_default(record._replace(links=links), record, write)
    if write.before.deleted:
        # A withdrawal, a recall or a code that has moved here, came after the job, and must stay.
        is_marked = any(getattr(record, f) != getattr(write.after, f) for f in _LIFECYCLE)
        is_empty = not (links or is_marked or "" in write.undone)
        return Reverted(editing.delete(reverted) if is_empty else reverted, left)
    for field in _RECORD_FIELDS if "" not in write.undone else ():
        was, became, now = (getattr(state, field) for state in (write.before, write.after, record))
        if became == now:
            reverted = reverted._replace(**{field: was})
        elif was not in (became, now):
            left.append("what describes the record")
    return Reverted(reverted, left)


def was_changed_by(record: Record, history: Iterable[HistoryEntry], job_id: str) -> bool:
    """Return True if the job wrote to the record."""
    return _find_write(record, history, job_id) is not None


def _find_write(record: Record, history: Iterable[HistoryEntry], job_id: str) -> Write | None:
    """Walk back through history to the job's write. Return None if it made none."""
    restored = record.restored or {}
    since = restored.get("version", 0) if restored.get("id") == job_id else None
    state, undone = record, set[str]()
    for entry in history:
        if since is not None and entry["version"] <= since:
            break
        if entry.get("writeId") == job_id:
            return Write(past_versions.before(state, entry), state, undone)
        if entry.get("undo") == {"id": job_id}:
            undone |= {change.get("linkId", "") for change in entry["changes"]}
        state = past_versions.before(state, entry)
    # A backup went in whole, with a history that says nothing of this job.
    return None if since is None else Write(editing.delete(state), state, undone)


def _revert_links(
    record: Record, earlier: dict[str, Link | None], after: dict[str, Link]
) -> tuple[tuple[Link, ...], list[str]]:
    """Return the links with the job's changes put back, and words for those left alone.

    `earlier` has each link that the job changed as it was before, or None if the job added it.
    """
    now = _by_id(record)
    back = {i: link for i, link in earlier.items() if i in now and _is_unchanged(now[i], after[i])}
    while clash := _first_clash(now, back):
        del back[clash]
    staying = [link for link in record.links if link.id not in back]
    links = (
        _put_back(back[link.id], link, after[link.id], staying) if link.id in back else link
        for link in record.links
    )
    not_back = (now[i] for i in earlier if i in now and i not in back)
    changed = (link for link in not_back if not _is_same(earlier[link.id], link))
    return tuple(filter(None, links)), [f"the {k.link_type} link to {k.target}" for k in changed]


def _with_removed(links: tuple[Link, ...], removed: list[Link]) -> tuple[Link, ...]:
    """Add the links that a write removed, but for any that has been added again since."""
    known = {*(link.id for link in links), *(link.identity for link in links)}
    back = (link for link in removed if known.isdisjoint((link.id, link.identity)))
    staying = list(links)
    return (
        *links,
        *(k._replace(flags=k.flags - {*_taken_flags(k, k.flags, staying)}) for k in back),
    )


def _is_unchanged(now: Link, after: Link) -> bool:
    """Return True if a link is as the job left it, but for flags that others have taken since."""
    return now.flags <= after.flags and editing.is_same(now._replace(flags=after.flags), after)


def _first_clash(now: dict[str, Link], back: dict[str, Link | None]) -> str:
    """Return the id of a link that would go back to being what another is now, or ""."""
    identities = {link.identity for link in now.values() if link.id not in back}
    moving = (k for k in back.values() if k and k.identity != now[k.id].identity)
    return next((link.id for link in moving if link.identity in identities), "")


def _put_back(earlier: Link | None, now: Link, after: Link, staying: list[Link]) -> Link | None:
    """Return a link's earlier state, without the default flags that others have taken since."""
    if earlier is None:
        return None
    lost = after.flags - now.flags
    flags = earlier.flags - lost - set(_taken_flags(earlier, earlier.flags - now.flags, staying))
    return earlier._replace(flags=flags, created_at=now.created_at, updated_at=now.updated_at)


def _taken_flags(link: Link, flags: frozenset[str], others: list[Link]) -> Iterator[str]:
    for flag in flags:
        scope = editing.FLAG_SCOPES[flag]
        if any(k.active and flag in k.flags and scope(k) == scope(link) for k in others):
            yield flag


def _with_default(reverted: Record, record: Record, write: Write) -> Record:
    """Put the default link back too, unless another has been chosen since."""
    was, became, now = (default_link.current(r.links) for r in (write.before, write.after, record))
    is_unmoved = (became and became.id) == (now and now.id)
    wanted = was if is_unmoved else now
    if wanted and any(link.id == wanted.id and link.active for link in reverted.links):
        return default_link.set_default(reverted, wanted)
    return default_link.preserve_default(record, reverted)


def _is_same(one: Link | None, other: Link) -> bool:
    return one is not None and editing.is_same(one, other)


def _by_id(record: Record) -> dict[str, Link]:
    return {link.id: link for link in record.links}
