"""Reading and changing single links."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from idr.domain import Caller, Document, Link, Record, Scheme
from idr.domain.records import editing
from idr.errors import NotFound, raise_if_any
from idr.models.links import with_members
from idr.registry import Registry
from idr.services import record_refs, redirect_loops, registration

T = TypeVar("T")
_Edit = Callable[[Scheme, Record], Record]

FILTERS: dict[str, Callable[[Link, str], bool]] = {
    "linkType": lambda link, value: link.link_type == value,
    "mimeType": lambda link, value: value.lower() in (link.media_type.lower(), link.media_essence),
    "hreflang": lambda link, value: value.lower() in link.language_set,
    "ianaLanguage": lambda link, value: value.lower() in link.language_set,
    "context": lambda link, value: value.lower() in link.context_set,
    "active": lambda link, value: link.active == (value == "true"),
}


def matching(record: Record, filters: Mapping[str, str | None]) -> list[Link]:
    """Return the record's links that pass every filter. `FILTERS` has the filters' names."""
    given = {name: value for name, value in filters.items() if value}
    return [k for k in record.links if all(FILTERS[name](k, v) for name, v in given.items())]


def following_moves(registry: Registry, link_id: str, act: Callable[[str], T]) -> T:
    """Call `act` with a link's id. If the link has moved with its identifier, use its new id."""
    try:
        return act(link_id)
    except NotFound:
        if (current := record_refs.follow_link(registry, link_id)) == link_id:
            raise
    return act(current)


def read(registry: Registry, caller: Caller, link_id: str) -> tuple[Record, Link]:
    """Return the record that has a link, and the link."""
    _, identifier = record_refs.record_of_link(registry, caller, link_id)
    record = registry.records.read(identifier)
    return record, record.link(link_id)


def update(
    registry: Registry, caller: Caller, link_id: str, members: Document, if_match: str | None = None
) -> Record:
    """Change some members of a link, and return its record."""

    def apply(scheme: Scheme, record: Record) -> Record:
        before = record.link(link_id)
        link = registration.with_compact_type(with_members(before, members))
        # A link stored under other rules can still be retired or retitled.
        old, new = before.to_document(), link.to_document()
        faults = registration.link_faults(scheme, record.identifier.ai, link)
        raise_if_any(f for f in faults if f.field == "validUntil" or old[f.field] != new[f.field])
        if link.active and (link.identity, link.active) != (before.identity, before.active):
            raise_if_any(redirect_loops.link_faults(registry, scheme, record.identifier, link))
        return editing.replace(record, link)

    return edit(registry, caller, link_id, apply, if_match)


def remove(registry: Registry, caller: Caller, link_id: str, if_match: str | None = None) -> Record:
    """Take the link out of its record. History keeps a copy."""
    caller.require("delete")
    return edit(registry, caller, link_id, lambda _, r: editing.remove(r, link_id), if_match)


def edit(
    registry: Registry, caller: Caller, link_id: str, apply: _Edit, if_match: str | None = None
) -> Record:
    """Change the record that has a link, by calling `apply` on it. That may happen twice."""
    caller.require_write()
    scheme, identifier = record_refs.record_of_link(registry, caller, link_id)

    def checked(record: Record) -> Record:
        record.link(link_id)
        record_refs.check_version(record, if_match)
        caller.require_for_change(record, changed := apply(scheme, record))
        return changed

    return registry.records.update(scheme, identifier, checked, caller.author).record
