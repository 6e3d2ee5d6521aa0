"""Withdrawing, moving and reinstating an identifier. Each function returns a new record."""

from collections.abc import Iterable

from idr.domain.documents import Document
from idr.domain.identifiers.identifier import Identifier
from idr.domain.links import link_ids
from idr.domain.links.link import Link
from idr.domain.records import copied_link_ids, default_link, editing, past_versions
from idr.domain.records.history_entry import HistoryEntry
from idr.domain.records.record import Record
from idr.errors import Conflict


def withdraw(record: Record, reason: str, successor: str, now: str) -> Record:
    """Mark the record as withdrawn.

    Doing so again corrects the reason and the successor, and keeps the date.
    """
    if record.moved_to:
        raise Conflict(f"It has moved to {record.moved_to.path}. Withdraw that, or reinstate this.")
    about = {"reason": reason, "at": (record.withdrawn or {}).get("at") or now}
    return record._replace(withdrawn=about | ({"successor": successor} if successor else {}))


def copy_to_destination(destination: Record, source: Record, key: str) -> Record:
    """Return `destination` with the links of `source` copied in: the first write of a move.

    It can be repeated if the source has changed meanwhile. `key` is the new key, for Linked Art.
    """
    path = destination.identifier.path
    if destination.moved_to == source.identifier:
        raise Conflict(f"{path} has moved here, so that is a loop. Reinstate it.")
    if destination.moved_to:
        raise Conflict(f"{path} has itself moved, to {destination.moved_to.path}.")
    if destination.withdrawn and source.identifier not in destination.moved_from:
        raise Conflict(f"{path} is withdrawn. Reinstate it first.")
    copy = source._replace(identifier=destination.identifier)
    links = copied_link_ids.with_own_ids(copy, [link.id for link in source.links]).links
    if not _has_only_copies(destination, source):
        # Codes that carry the destination's number go on leading where they do.
        links = tuple(link._replace(flags=link.flags - {default_link.FLAG}) for link in links)
    elif default := default_link.current(links):
        links = default_link.set_default(copy._replace(links=links), default).links
    formers = dict.fromkeys([*destination.moved_from, *source.moved_from, source.identifier])
    formers.pop(destination.identifier, None)
    renumbered = source.linked_art and _renumbered(source.linked_art, key)
    is_new = not destination.exists
    return editing.put_by_id(destination, _not_outdated(destination, links))._replace(
        key_type=destination.key_type or destination.identifier.ai,
        description=destination.description or source.description,
        linked_art=destination.linked_art or renumbered,
        active=source.active if is_new else destination.active,
        withdrawn=source.withdrawn if is_new else destination.withdrawn,
        deleted=False,
        moved_from=tuple(formers),
    )


def mark_moved(source: Record, destination: Identifier) -> Record:
    """Empty `source` and point it at `destination`: the second write of a move.

    Its history keeps the links, for `reinstate`.
    """
    return source._replace(links=(), moved_to=destination, withdrawn=None)


def reinstate(record: Record, history: Iterable[HistoryEntry]) -> Record:
    """Undo a withdrawal or a move. A moved record gets its links back from its history."""
    if not record.moved_to:
        return record._replace(withdrawn=None)
    state = record
    for entry in history:
        state = past_versions.before(state, entry)
        if not state.moved_to:
            break
    return record._replace(links=state.links, moved_to=None, withdrawn=state.withdrawn)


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


def _has_only_copies(destination: Record, source: Record) -> bool:
    """Return True if the destination has no links but those that this move has given it."""
    copied = {link_id_after(destination.identifier, link.id) for link in source.links}
    return all(link.id in copied for link in destination.links)


def _not_outdated(destination: Record, links: Iterable[Link]) -> Iterable[Link]:
    """Leave out each link whose copy at the destination has been edited more recently."""
    stored = {link.id: link for link in destination.links}
    return (k for k in links if k.id not in stored or k.updated_at >= stored[k.id].updated_at)


def _renumbered(identifier: Document, key: str) -> Document:
    """Return a Linked Art identifier with the new key, less what described only the old one."""
    stale = ("id", "part", "assigned_by")
    return {name: v for name, v in identifier.items() if name not in stale} | {"content": key}
