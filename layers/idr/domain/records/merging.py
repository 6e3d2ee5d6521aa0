"""Copying a moved record into its destination, which may have links of its own."""

from collections.abc import Callable

from idr.domain.documents import Document
from idr.domain.links import link_ids, validity
from idr.domain.links.link import Link
from idr.domain.records import copied_link_ids, default_link, editing, history, recall
from idr.domain.records.record import Record
from idr.errors import Conflict


def copy_to_destination(
    destination: Record,
    source: Record,
    key: str,
    now: str = "",
    leads_to_source: Callable[[Link], bool] = lambda _: False,
) -> Record:
    """Return `destination` with the links of `source` copied in.

    `key` is the new key, for Linked Art. A link of the destination that `leads_to_source` is
    retired, since it would now go round in a loop.
    """
    _check_destination(destination, source)
    copy = _as_copy(source, destination)
    if not destination.exists:
        destination = destination._replace(active=source.active, withdrawn=source.withdrawn)
    if copy.active != destination.active:
        # What an inactive record holds is unpublished, and must stay so in an active one.
        copy, destination = _published_part(copy), _published_part(destination)
    own = (k._replace(active=False) if leads_to_source(k) else k for k in destination.links)
    merged = _with_links(destination._replace(links=tuple(own)), copy, now)
    formers = dict.fromkeys([*destination.moved_from, *source.moved_from, source.identifier])
    formers.pop(destination.identifier, None)
    return merged._replace(
        key_type=destination.key_type or destination.identifier.ai,
        description=destination.description or copy.description,
        linked_art=destination.linked_art
        or (copy.linked_art and _renumbered(copy.linked_art, key)),
        deleted=False,
        moved_from=tuple(formers),
        recalls=recall.joined(destination.recalls, source.recalls),
    )


def copy_id(destination: Record, link_id: str) -> str:
    """Return the id that a link of the source has in the destination."""
    copied = link_ids.for_copy(destination.identifier.object_key, link_id)
    return destination.merged_links.get(copied, copied)


def _check_destination(destination: Record, source: Record) -> None:
    name = destination.identifier.name
    if destination.moved_to == source.identifier:
        raise Conflict(f"{name} has moved here, so that is a loop. Reinstate it.")
    if destination.moved_to:
        raise Conflict(f"{name} has itself moved, to {destination.moved_to.name}.")
    if destination.moving:
        raise Conflict(f"{name} is itself being moved, to {destination.moving.to.name}.")
    if destination.withdrawn and not (
        source.withdrawn and source.identifier in destination.moved_from
    ):
        raise Conflict(f"{name} is withdrawn. Reinstate it first.")


def _as_copy(source: Record, destination: Record) -> Record:
    """Return the source under the destination's identifier, with link ids that lead there."""
    copy = source._replace(
        identifier=destination.identifier, predecessors=history.predecessors(source)
    )
    return copied_link_ids.with_own_ids(copy, [link.id for link in source.links])


def _published_part(record: Record) -> Record:
    """Return an active record that shows no more than this one does."""
    if record.active:
        return record
    links = tuple(link._replace(active=False) for link in record.links)
    return record._replace(active=True, links=links, description="", linked_art=None)


def _with_links(destination: Record, copy: Record, now: str) -> Record:
    """Add the copied links. Codes that carry the destination's number keep their default."""
    copied = {link.id for link in copy.links}
    own = [link for link in destination.links if link.id not in copied]
    twins = {link.identity: link for link in reversed(own)}
    merged_ids = {k.id: twins[k.identity].id for k in copy.links if k.identity in twins}
    arriving = copied_link_ids.with_ids(copy, merged_ids)
    keeps_default = default_link.current(own, now) is not None
    keeps_default = keeps_default and not default_link.is_recall(default_link.current(copy.links))
    links = [
        link._replace(flags=link.flags - {default_link.FLAG}) if keeps_default else link
        for link in arriving.links
        if link.identity not in twins or _is_better(link, twins[link.identity], now)
    ]
    merged = editing.put_by_id(destination, links)
    default = default_link.current(destination.links if keeps_default else arriving.links)
    if default := next((k for k in merged.links if default and k.id == default.id), None):
        merged = default_link.set_default(merged, default)
    return merged._replace(
        merged_links={**destination.merged_links, **merged_ids},
        predecessors=_joined(history.predecessors(destination), history.predecessors(arriving)),
    )


def _is_better(arriving: Link, twin: Link, now: str) -> bool:
    """Return True if the source's state of a link must replace the destination's, to be served."""
    if not (arriving.active and twin.active and validity.is_valid(twin, now)):
        return arriving.active
    return _is_as_wide(arriving, twin) and not _is_as_wide(twin, arriving)


def _is_as_wide(link: Link, other: Link) -> bool:
    """Return True if a link is served whenever another is, and to all its access roles."""
    (start, end), (other_start, other_end) = validity.period(link), validity.period(other)
    return (
        (start is None or (other_start is not None and start <= other_start))
        and (end is None or (other_end is not None and other_end <= end))
        and (not link.roles or (bool(other.roles) and other.roles <= link.roles))
    )


def _joined(ours: history.Predecessors, theirs: history.Predecessors) -> history.Predecessors:
    joined = dict(ours)
    for link_id, states in theirs.items():
        known = joined.get(link_id, [])
        joined[link_id] = [*known, *(state for state in states if state not in known)]
    return joined


def _renumbered(identifier: Document, key: str) -> Document:
    """Return a Linked Art identifier with the new key, less what described only the old one."""
    stale = ("id", "part", "assigned_by")
    return {name: v for name, v in identifier.items() if name not in stale} | {"content": key}
