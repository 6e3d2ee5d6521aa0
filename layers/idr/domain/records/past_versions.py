"""Working out what a record was, from what its history says that each version replaced."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile

from idr.domain.documents import Document
from idr.domain.links.link import Link
from idr.domain.records.history_entry import Change, HistoryEntry
from idr.domain.records.recall import recalls_in
from idr.domain.records.record import Record, identifiers_in

_PREVIOUS = "previous"
_SAME_NAMES = ("description", "active", "withdrawn")  # both as stored members and as fields


def before(record: Record, entry: HistoryEntry) -> Record:
    """Return the record as it was before `entry`, which must be the entry that made it.

    Its links, description and lifecycle go back. Its version number and history do not.
    """
    links = {link.id: link for link in record.links}
    for change in (change for change in entry["changes"] if isinstance(change, dict)):
        link_id, action = change.get("linkId"), change.get("action")
        if action == "created":
            links.pop(str(link_id), None)
        elif action == "hard_deleted" and isinstance(change.get("previousLink"), dict):
            links[str(link_id)] = Link.from_document(change["previousLink"])
        elif str(link_id) in links:
            links[str(link_id)] = _link_before(links[str(link_id)], change)
        elif action == "record_created":
            record = record._replace(deleted=True)
        elif link_id is None:
            record = _record_before(record, _previous(change))
    return record._replace(links=tuple(links.values()))


def around(
    record: Record, history: Iterable[HistoryEntry], entry: HistoryEntry
) -> tuple[Record, Record]:
    """Return the record as it was just before an entry of its history, and just after."""
    for later in takewhile(lambda other: other["version"] > entry["version"], history):
        record = before(record, later)
    return before(record, entry), record


def _record_before(record: Record, previous: Document) -> Record:
    fields = {name: previous[name] for name in _SAME_NAMES if name in previous}
    if "linkedArt" in previous:
        fields["linked_art"] = previous["linkedArt"]
    if "recalls" in previous:
        with suppress(ValueError):
            fields["recalls"] = recalls_in(previous)
    if "movedTo" in previous:
        fields["moved_to"] = next(iter(identifiers_in(previous, "movedTo")), None)
    if "movedFrom" in previous:
        fields["moved_from"] = identifiers_in(previous, "movedFrom")
    return record._replace(deleted=False, **fields)


def _link_before(link: Link, change: Change) -> Link:
    document = link.to_document() | _previous(change)
    if change.get("action") == "soft_deleted":
        document["active"] = True  # other programs do not say what it was
    try:
        return Link.from_document({name: v for name, v in document.items() if v is not None})
    except ValueError:
        return link


def _previous(change: Change) -> Document:
    """Return a change's old values under their own names: `previousTitle` becomes `title`."""
    names = ((name.removeprefix(_PREVIOUS), name) for name in change if name.startswith(_PREVIOUS))
    return {own[:1].lower() + own[1:]: change.get(name) for own, name in names}
