"""Changes to a record's links. Each function returns a new record."""

from collections.abc import Callable, Iterable, Mapping

from idr import limits
from idr.domain import documents
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_ids, validity
from idr.domain.links.link import UNTP_ATTRIBUTES, Link
from idr.domain.records.record import Record
from idr.errors import Conflict, InvalidInput

Scopes = Mapping[str, Callable[[Link], object]]

_KNOWN_ATTRIBUTES = (*UNTP_ATTRIBUTES, *validity.DATES)

TOO_LARGE = f"would pass the limit of {limits.RECORD_BYTES // 1024} kB for the links of a record"

# A default flag has at most one holder among the links that share its scope.
FLAG_SCOPES: Scopes = {
    "defaultLinkType": lambda link: None,
    "defaultIanaLanguage": lambda link: link.link_type,
    "defaultContext": lambda link: (link.link_type, link.language_set),
    "defaultMimeType": lambda link: (link.link_type, link.language_set, link.context_set),
}


def merge(record: Record, incoming: Iterable[Link], scopes: Scopes = FLAG_SCOPES) -> Record:
    """Add links. One whose identity is already there is updated in place."""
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
    """Put `link` in the place of the link with its id."""
    if link.identity != record.link(link.id).identity:
        for other in record.links:
            if other.identity == link.identity:
                raise Conflict(f"That would be the same link as {other.id}.")
    links = {other.id: other for other in record.links} | {link.id: link}
    return record._replace(links=_resolve_flags(links, [link.id], scopes))


def put_by_id(record: Record, incoming: Iterable[Link]) -> Record:
    """Put links in by their ids, at once. One that would become another link is left out."""
    held = {link.id: link for link in record.links}
    laid = {k.id: k for k in incoming if k.id not in held or not is_same(k, held[k.id])}
    while clash := _clash(held, laid):
        del laid[clash]
    check_size(len(held | laid))
    return record._replace(links=_resolve_flags(held | laid, list(laid), FLAG_SCOPES))


def is_same(one: Link, other: Link) -> bool:
    """Whether two states of a link differ in nothing but their ids and dates."""
    aligned = one._replace(id=other.id, created_at=other.created_at, updated_at=other.updated_at)
    return aligned == other


def remove(record: Record, link_id: str) -> Record:
    gone = record.link(link_id)
    return record._replace(links=tuple(link for link in record.links if link is not gone))


def describe(record: Record, key_type: str, description: str, *, active: bool) -> Record:
    """Set what a registration says of the record as a whole. This revives a deleted one."""
    return record._replace(
        key_type=record.key_type or key_type,
        description=description or record.description,
        active=active,
        deleted=False,
    )


def with_key_spelling(scheme: Scheme, record: Record, key: str) -> Record:
    """A new record keeps the spelling that its key was given in, if it is stored under another."""
    part = scheme.key_type(record.identifier.ai)
    if record.version or not (part and part.fold):
        return record
    spelling = folding.trimmed(part, key)
    return record._replace(spelling="" if spelling == record.identifier.key else spelling)


def delete(record: Record) -> Record:
    emptied = record._replace(links=(), description="", linked_art=None, active=False)
    return emptied._replace(deleted=True, withdrawn=None, moved_to=None, moved_from=())


def as_update_of(old: Link, new: Link) -> Link:
    """`new`, with the id, dates and unknown members of the link that it takes over from."""
    unknown = {name: v for name, v in old.attributes.items() if name not in _KNOWN_ATTRIBUTES}
    return new._replace(
        id=old.id,
        created_at=old.created_at,
        updated_at=old.updated_at,
        attributes={**unknown, **new.attributes},
    )


def check_size(link_count: int) -> None:
    if link_count > limits.LINKS_PER_RECORD:
        message = f"would pass the limit of {limits.LINKS_PER_RECORD:,} links in a record"
        raise InvalidInput.at("responses", message)


def check_not_moved(record: Record) -> None:
    """No scan would ever reach a link there."""
    if record.moved_to and record.links:
        raise Conflict(f"{record.identifier.path} has moved to {record.moved_to.path}. Use that.")


def check_growth(old: Record, new: Record) -> None:
    """Every scan reads the whole record. One that is over the limit already can still be edited."""
    size = sum(map(byte_size, new.links))
    if size <= limits.RECORD_BYTES:
        return
    held = sum(map(byte_size, old.links))
    is_an_edit = held > limits.RECORD_BYTES and len(new.links) <= len(old.links)
    if size > held + (limits.TARGET_BYTES if is_an_edit else 0):
        raise InvalidInput.at("responses", TOO_LARGE)


def byte_size(link: Link) -> int:
    """The bytes of a link that its author chose."""
    text = "".join((link.target, link.title, link.media_type, *link.languages, *link.contexts))
    more = len(documents.dump(dict(link.attributes))) if link.attributes else 0
    return len(text.encode(errors="replace")) + 3 * len(link.languages + link.contexts) + more


def _clash(held: dict[str, Link], laid: dict[str, Link]) -> str:
    """The id of a laid link that takes on the identity of one which keeps it."""
    moving = {k.id for k in laid.values() if k.id not in held or k.identity != held[k.id].identity}
    kept = {link.identity for link in held.values() if link.id not in moving}
    return next((k.id for k in laid.values() if k.id in moving and k.identity in kept), "")


def _resolve_flags(links: dict[str, Link], written: list[str], scopes: Scopes) -> tuple[Link, ...]:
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
        if scope in touched and winners[scope] is not link:
            links[link.id] = link._replace(flags=link.flags - {flag})
