"""What `GET /admin/records` answers to a search."""

from pydantic import Field

from idr.domain import Document, Identifier, Scheme, brands
from idr.domain.identifiers.identifier import pair_up, split_path
from idr.models.base import Model
from idr.search.entries import Entry, State
from idr.search.service import SearchPage


class FoundRecord(Model):
    namespace: str
    identification_key_type: str
    identification_key: str
    qualifier_path: str
    resolver_uri: str
    description: str
    active: bool
    links: int = Field(description="How many are active.")
    version: int
    updated_at: str
    destination: str | None = Field(description="The default link's target, or where it moved to.")
    state: State
    damaged: bool = False


class FoundRecords(Model):
    records: list[FoundRecord]
    total: int
    as_of: str | None = Field(description="Every write before this moment is accounted for.")
    complete: bool = Field(description="False while part of the namespace has not been read.")
    next_cursor: str | None


def page_document(base: str, page: SearchPage) -> Document:
    """Return a page of results as the body that `FoundRecords` describes."""
    return {
        "records": [_record(base, page.scheme, entry) for entry in page.entries],
        "total": page.total,
        "asOf": page.as_of or None,
        "complete": bool(page.as_of),
        "nextCursor": page.cursor,
    }


def _record(base: str, scheme: Scheme | None, entry: Entry) -> Document:
    identifier, destination = entry.identifier, entry.destination
    if entry.state == "moved":
        names = split_path(destination)
        moved_to = Identifier(names[0], names[1], names[2], tuple(pair_up(names[3:])))
        destination = brands.listed_url(base, scheme, moved_to)
    return {
        **identifier.to_members(entry.key),
        "resolverUri": brands.listed_url(base, scheme, identifier, entry.key),
        "description": entry.description,
        "active": bool(entry.is_active),
        "links": entry.links,
        "version": entry.version,
        "updatedAt": entry.updated_at,
        "destination": destination or None,
        "state": entry.state,
    } | ({"damaged": True} if entry.state == "damaged" else {})
