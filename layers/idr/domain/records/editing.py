"""Changes to a record's links, and the limits on its size.

Each change returns a new record and stores nothing. `history.next_version` then makes it a version.
"""

from collections.abc import Callable, Iterable, Mapping

from idr import limits
from idr.domain import documents
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_ids, validity
from idr.domain.links.link import UNTP_ATTRIBUTES, Link
from idr.domain.records import default_link
from idr.domain.records.record import Record
from idr.errors import Conflict, InvalidInput

Scopes = Mapping[str, Callable[[Link], object]]

_KNOWN_ATTRIBUTES = (*UNTP_ATTRIBUTES, *validity.DATES)

TOO_LARGE = f"would pass the limit of {limits.RECORD_BYTES // 1024} kB for the links of a record"

# Of the links for which a flag's function gives the same value, at most one has that flag.
FLAG_SCOPES: Scopes = {
    "defaultLinkType": lambda link: None,
    "defaultIanaLanguage": lambda link: link.link_type,
    "defaultContext": lambda link: (link.link_type, link.language_set),
    "defaultMimeType": lambda link: (link.link_type, link.language_set, link.context_set),
}


def merge(record: Record, incoming: Iterable[Link], scopes: Scopes = FLAG_SCOPES) -> Record:
    """Add links to the record. One with the identity of a stored link updates that link."""
    links = {link.id: link for link in record.links}
    ids = {link.identity: link.id for link in reversed(record.links)}
    written = []
    for link in incoming:
        if link_id := ids.get(link.identity):
            links[link_id] = as_update_of(links[link_id], link)
        else:
            link_id = ids[link.identity] = link_ids.mint(record.identifier.object_key, links)
            links[link_id] = link._replace(id=link_id)
        written.append(link_id)
    check_size(len(links))
    return record._replace(links=_resolve_flags(links, written, scopes))


def replace(record: Record, link: Link, scopes: Scopes = FLAG_SCOPES) -> Record:
    """Put `link` in the place of the link with its id.

    Raises `Conflict` if it would then have the identity of another link.
    """
    if link.identity != record.link(link.id).identity:
        for other in record.links:
            if other.identity == link.identity:
                raise Conflict(f"That would be the same link as {other.id}.")
    links = {other.id: other for other in record.links} | {link.id: link}
    return record._replace(links=_resolve_flags(links, [link.id], scopes))


def put_by_id(record: Record, incoming: Iterable[Link]) -> Record:
    """Add or replace several links at once, matching them by id.

    One that would get the identity of another link is left out.
    """
    stored = {link.id: link for link in record.links}
    changed = {k.id: k for k in incoming if k.id not in stored or not is_same(k, stored[k.id])}
    while clash := _clash(stored, changed):
        del changed[clash]
    check_size(len(stored | changed))
    return record._replace(links=_resolve_flags(stored | changed, list(changed), FLAG_SCOPES))


def is_same(one: Link, other: Link) -> bool:
    """Return True if two states of a link differ in nothing but their ids and timestamps."""
    aligned = one._replace(id=other.id, created_at=other.created_at, updated_at=other.updated_at)
    return aligned == other


def remove(record: Record, link_id: str) -> Record:
    """Remove a link outright. Raises `NotFound` if the record has none with that id."""
    gone = record.link(link_id)
    return record._replace(links=tuple(link for link in record.links if link is not gone))


def describe(record: Record, key_type: str, description: str, *, active: bool) -> Record:
    """Set what a registration says of the record as a whole. This revives a deleted record."""
    return record._replace(
        key_type=record.key_type or key_type,
        description=description or record.description,
        active=active,
        deleted=False,
    )


def with_key_spelling(scheme: Scheme, record: Record, key: str) -> Record:
    """Keep a new record's key as it was given, such as `AB-1` when it is stored under `ab1`."""
    part = scheme.key_type(record.identifier.ai)
    if record.version or not (part and part.fold):
        return record
    spelling = folding.trimmed(part, key)
    return record._replace(spelling="" if spelling == record.identifier.key else spelling)


def delete(record: Record) -> Record:
    """Empty the record and mark it as deleted. Its history stays."""
    emptied = record._replace(links=(), description="", linked_art=None, active=False)
    ended = emptied._replace(withdrawn=None, moved_to=None, moved_from=(), recalls=())
    return ended._replace(deleted=True, merged_links={})


def as_update_of(old: Link, new: Link) -> Link:
    """Return `new` with the id, timestamps and unknown members of the link that it replaces."""
    unknown = {name: v for name, v in old.attributes.items() if name not in _KNOWN_ATTRIBUTES}
    return new._replace(
        id=old.id,
        created_at=old.created_at,
        updated_at=old.updated_at,
        attributes={**unknown, **new.attributes},
    )


def check_size(link_count: int) -> None:
    """Refuse more links than a record may have."""
    if link_count > limits.LINKS_PER_RECORD:
        message = f"would pass the limit of {limits.LINKS_PER_RECORD:,} links in a record"
        raise InvalidInput.at("responses", message)


def check_not_moved(record: Record) -> None:
    """Refuse links on a record that has moved, since no scan would reach them."""
    if record.moved_to and record.links:
        raise Conflict(f"{record.identifier.name} has moved to {record.moved_to.name}. Use that.")


def being_moved(record: Record) -> Conflict:
    """Return the error for a write to a record that a move has closed."""
    assert record.moving
    return Conflict(
        f"{record.identifier.name} is being moved to {record.moving.to.name}. "
        "If the move was interrupted, send it again to finish it."
    )


def check_growth(old: Record, new: Record) -> None:
    """Refuse a change that leaves a record's links larger than before, and over the byte limit.

    The limit is there because every scan reads the whole record. One that is over it already can
    still be edited: it may grow by the size of one target, if it gains no link.
    """
    size = sum(map(byte_size, new.links))
    if size <= limits.RECORD_BYTES:
        return
    old_size = sum(map(byte_size, old.links))
    is_an_edit = old_size > limits.RECORD_BYTES and len(new.links) <= len(old.links)
    if size > old_size + (limits.TARGET_BYTES if is_an_edit else 0):
        raise InvalidInput.at("responses", TOO_LARGE)


def byte_size(link: Link) -> int:
    """Return the size of the parts of a link that its author chose."""
    text = "".join((link.target, link.title, link.media_type, *link.languages, *link.contexts))
    more = len(documents.dump(dict(link.attributes))) if link.attributes else 0
    return len(text.encode(errors="replace")) + 3 * len(link.languages + link.contexts) + more


def _clash(old: dict[str, Link], new: dict[str, Link]) -> str:
    """Return the id of a new link that takes an identity which an old link keeps, or nothing."""
    moving = {k.id for k in new.values() if k.id not in old or k.identity != old[k.id].identity}
    kept = {link.identity for link in old.values() if link.id not in moving}
    return next((k.id for k in new.values() if k.id in moving and k.identity in kept), "")


def _resolve_flags(links: dict[str, Link], written: list[str], scopes: Scopes) -> tuple[Link, ...]:
    """Leave each default flag on one link in its scope, after the links in `written` changed.

    The last one written wins, except that a retired link takes no flag from an active one. A recall
    link keeps its flag while it is retired, so that activating it is enough.
    """
    if len(links) > 1:
        for flag in {flag for link_id in written for flag in links[link_id].flags}:
            _resolve_flag(flag, links, written, scopes)
    return tuple(links.values())


def _resolve_flag(flag: str, links: dict[str, Link], written: list[str], scopes: Scopes) -> None:
    order = {link_id: n for n, link_id in enumerate(written, start=1)}
    flagged = [link for link in links.values() if flag in link.flags]
    flagged.sort(key=lambda link: (link.active, order.get(link.id, 0)))
    # Dates are part of the scope, so a dated link does not take the flag from an undated one.
    scoped = [((scopes[flag](link), validity.period(link)), link) for link in flagged]
    winners = dict(scoped)
    touched = {scope for scope, link in scoped if link.id in order}
    for scope, link in scoped:
        is_waiting = flag == default_link.FLAG and not link.active and default_link.is_recall(link)
        if scope in touched and winners[scope] is not link and not is_waiting:
            links[link.id] = link._replace(flags=link.flags - {flag})
