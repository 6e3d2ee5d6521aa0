"""Writing a record's history: what each version changed, and what its links used to be.

Two things are kept. The *history* has an entry for each version, with the previous value of every
member that changed. A link's *predecessors* are its last few earlier states that were served, which
a linkset offers as `predecessor-version`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from idr import limits
from idr.domain.documents import Document
from idr.domain.links import validity
from idr.domain.links.link import Link
from idr.domain.records.history_entry import Author, Change, HistoryEntry
from idr.domain.records.record import Record

# What a link's identity is made of, as members of its document.
_IDENTITY = ("targetUrl", "linkType", "mimeType", "context", "hreflang")

Predecessors = Mapping[str, list[Document]]  # by link id, newest first


def next_version(old: Record, new: Record, now: str, author: Author) -> Record | None:
    """Return `new` as the version after `old`, or None if nothing changed.

    It gets a version number, timestamps, predecessors and a history entry that names `author`.
    """
    changes = [*_link_changes(old, new), *_record_changes(old, new)]
    if not changes:
        return None
    changed = {change.get("linkId") for change in changes}
    version, has_past = old.version + 1, old.links or new.predecessors
    is_undo = "undo" in author or "rollback" in author
    entry: HistoryEntry = {"version": version, "updatedAt": now, **author, "changes": changes}
    return new._replace(
        links=tuple([_with_timestamps(link, old, now, link.id in changed) for link in new.links]),
        version=version,
        history=(entry, *old.history),
        predecessors=_predecessors_after(old, new, now, is_undo) if has_past else {},
        created_at=old.created_at or now,
        updated_at=now,
    )


def predecessors(record: Record) -> Predecessors:
    """Return what each link was before its identity changed, newest first.

    We store the latest few in the record, so that a linkset needs no other read. For a record from
    another program they are worked out from its history.
    """
    if record.predecessors is not None:
        return record.predecessors
    states = {link.id: _identity_members(link) for link in record.links}
    by_link: dict[str, list[Document]] = {}
    for change in _all_changes(record):
        link_id = change.get("linkId")
        if type(link_id) is str and link_id in states and (earlier := _earlier_identity(change)):
            states[link_id] = states[link_id] | earlier
            by_link.setdefault(link_id, []).append(states[link_id])
    return by_link


def earlier_targets(link: Link, known: Predecessors) -> list[Link]:
    """Return one link for each target that `link` had before, newest first."""
    earlier: dict[str, Link] = {}
    for state in known.get(link.id, ()):
        former = Link.from_document(state)._replace(title=link.title)
        if former.target and former.target != link.target:
            earlier.setdefault(former.target, former)
    return list(earlier.values())


def _all_changes(record: Record) -> Iterator[Change]:
    """Yield the changes in a record's history, newest first, less any that is not an object."""
    return (c for entry in record.history for c in entry["changes"] if isinstance(c, dict))


def _link_changes(old: Record, new: Record) -> Iterator[Change]:
    before = {link.id: link for link in old.links}
    for link in new.links:
        former = before.pop(link.id, None)
        if former is None:
            yield {"linkId": link.id, "action": "created"}
        elif former != link:
            action = "soft_deleted" if former.active and not link.active else "updated"
            previous = _replaced_members(former.to_document(), link.to_document())
            yield Change(linkId=link.id, action=action) | previous
    for link in before.values():
        yield {"linkId": link.id, "action": "hard_deleted", "previousLink": link.to_document()}


def _record_changes(old: Record, new: Record) -> Iterator[Change]:
    if not old.exists:
        if not new.deleted and new != old:
            yield {"action": "record_created"}
    elif previous := _replaced_members(_record_members(old), _record_members(new)):
        yield Change(action=_record_action(old, new)) | previous


def _record_action(old: Record, new: Record) -> str:
    if new.deleted:
        return "record_deleted"
    if new.moved_to and new.moved_to != old.moved_to:
        return "record_moved"
    if new.withdrawn and not old.withdrawn:
        return "record_withdrawn"
    if len(new.recalls) != len(old.recalls) and new.lifecycle_members == old.lifecycle_members:
        return "record_recalled" if len(new.recalls) > len(old.recalls) else "record_recall_ended"
    is_back = (old.withdrawn or old.moved_to) and not (new.withdrawn or new.moved_to)
    return "record_reinstated" if is_back else "record_updated"


def _record_members(record: Record) -> Document:
    """Return the members of a record, apart from its links, whose changes make a version."""
    return {
        "description": record.description,
        "active": record.active,
        "linkedArt": record.linked_art,
        "deleted": record.deleted,
        "recalls": [recall.to_document() for recall in record.recalls],
        **record.lifecycle_members,
    }


def _replaced_members(before: Document, after: Document) -> Any:
    """Return the old value of each member that differs, as in `{"previousTitle": "Old"}`."""
    changed = [name for name in before | after if before.get(name) != after.get(name)]
    return {_previous_name(name): before.get(name) for name in changed}


def _previous_name(member: str) -> str:
    return f"previous{member[:1].upper()}{member[1:]}"


def _earlier_identity(change: Change) -> Document:
    """Return the members of a link's identity that a change replaced, with their old values."""
    earlier = {name: value for name in _IDENTITY if (value := change.get(_previous_name(name)))}
    if language := change.get("previousIanaLanguage"):
        earlier.setdefault("hreflang", [language])
    return earlier


def _with_timestamps(link: Link, old: Record, now: str, changed: bool) -> Link:
    """Mark a changed link as updated now, and fill in timestamps that an unchanged one lacks."""
    if changed:
        return link._replace(created_at=link.created_at or now, updated_at=now)
    since = link.created_at or old.created_at or now
    return link if link.updated_at else link._replace(created_at=since, updated_at=since)


def _predecessors_after(old: Record, new: Record, now: str, is_undo: bool) -> Predecessors:
    """Return each link's predecessors once `new` has replaced `old`.

    A state is added when it stops being served, so one that was never served is never shown. Nor
    is one that an undo takes back, since it was a mistake.
    """
    known = predecessors(old) if new.predecessors is None else new.predecessors
    before = {link.id: link for link in old.links}
    kept = {}
    for link in new.links:
        states = known.get(link.id, [])
        former = before.get(link.id)
        was_edited = former is not link or old.active != new.active
        if is_undo and was_edited:
            states = [state for state in states if state != _identity_members(link)]
        elif former and was_edited and validity.has_begun(former, now):
            latest = _identity_members(former)
            others = [state for state in states if state != latest]
            is_served = new.active and link.active and validity.has_begun(link, now)
            if is_served and former.identity == link.identity:
                states = others
            elif _was_served(old, former):
                states = [latest, *others]
        if states:
            kept[link.id] = states[: limits.PREDECESSORS_PER_LINK]
    return kept


def _was_served(record: Record, link: Link) -> bool:
    """Return True if scans get the link in this state, or got it until it was retired."""
    if link.active:
        return record.active
    # It may have been retired by a writer that added no predecessor, so ask the history.
    for change in (change for change in _all_changes(record) if change.get("linkId") == link.id):
        if _earlier_identity(change):
            return False
        if change.get("action") == "soft_deleted":
            return True
    return False


def _identity_members(link: Link) -> Document:
    document = link.to_document()
    return {name: document[name] for name in _IDENTITY}
