"""A record: the links of one identifier. It is stored as one object, so it changes atomically."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from idr.domain import documents
from idr.domain.documents import FORMAT_VERSION, Document
from idr.domain.identifiers.identifier import Identifier
from idr.domain.links import link_ids
from idr.domain.links.link import Link
from idr.domain.records.history_entry import HistoryEntry
from idr.domain.records.recall import Recall, recalls_in
from idr.errors import NotFound, quoted

_OWN_MEMBERS = frozenset(
    {"id", "namespace", "identificationKeyType", "identificationKey", "qualifierPath", "active"}
    | {"itemDescription", "description", "responses", "linkset", "linkHeaderText", "linkedArt"}
    | {"createdAt", "updatedAt", "version", "versionHistory", "archivedVersion", "predecessors"}
    | {"deleted", "formatVersion", "restored", "withdrawn", "movedTo", "movedFrom", "spelling"}
    | {"movingTo", "mergedLinks"}
)


class Moving(NamedTuple):
    """A move that has begun, and that closes its source to other writes."""

    to: Identifier
    key: str  # the destination's, as it was given
    write_id: str  # of the move's other writes

    def to_document(self) -> Document:
        """Return it as a record stores it."""
        return {"id": self.to.object_key, "key": self.key, "writeId": self.write_id}


class Record(NamedTuple):
    """What is stored for one identifier: its links, its description and its history."""

    identifier: Identifier
    key_type: str = ""  # as it was registered: the `ai` or the shortcode
    description: str = ""
    active: bool = True
    links: tuple[Link, ...] = ()
    linked_art: Document | None = None
    # A deleted record stays as a marker. It keeps its history, and needs no conditional delete.
    deleted: bool = False
    version: int = 0  # 0 until it is first stored
    history: tuple[HistoryEntry, ...] = ()  # newest first
    archived_version: int = 0  # history up to this version has moved out of the record
    predecessors: Mapping[str, list[Document]] | None = None  # by link id; see `history`
    created_at: str = ""
    updated_at: str = ""
    format_version: int = 0  # 0 if another program wrote it
    unknown: Mapping[str, Any] = MappingProxyType({})
    # The `id` of the import that put it here whole, at a `version`. Exports leave it out.
    restored: Document | None = None
    withdrawn: Document | None = None  # its `reason`, when (`at`), and any `successor`
    moved_to: Identifier | None = None  # where its links have gone
    moved_from: tuple[Identifier, ...] = ()  # its former numbers
    spelling: str = ""  # of a key that is stored folded, as it was registered
    moving: Moving | None = None  # exports leave it out
    # By the id that a moved link would have had here, that of the same link which was here before.
    merged_links: Mapping[str, str] = MappingProxyType({})
    recalls: tuple[Recall, ...] = ()  # those that are open, oldest first
    is_minted: bool = False  # this resolver made its identifier

    @classmethod
    def from_document(cls, identifier: Identifier, document: Document) -> Self:
        """Build a record from its stored JSON. Raises `ValueError` if that is damaged."""
        if not isinstance(document.get("responses"), list):
            raise ValueError("it has no responses array")
        text = documents.text
        recalls = _recalls(document) if "recalls" in document else ()
        unknown = document.keys() - _OWN_MEMBERS - ({"recalls"} if recalls else set())
        if is_minted := document.get("minted") is True:  # any other value is another program's
            unknown.remove("minted")
        return cls(
            identifier=identifier,
            key_type=text(document, "identificationKeyType"),
            description=text(document, "description") or text(document, "itemDescription"),
            active=document.get("active", True) is True,
            links=_links(identifier, document),
            linked_art=documents.members(document, "linkedArt") or None,
            deleted=document.get("deleted") is True,
            version=documents.number(document, "version", 1),
            history=_history(document),
            archived_version=documents.number(document, "archivedVersion"),
            predecessors=_predecessors(document),
            created_at=text(document, "createdAt"),
            updated_at=text(document, "updatedAt"),
            format_version=documents.number(document, "formatVersion"),
            unknown={name: document[name] for name in sorted(unknown)},
            restored=documents.members(document, "restored") or None,
            withdrawn=_withdrawal(document) if "withdrawn" in document else None,
            moved_to=next(iter(identifiers_in(document, "movedTo")), None),
            moved_from=identifiers_in(document, "movedFrom"),
            spelling=text(document, "spelling"),
            moving=_moving(document) if "movingTo" in document else None,
            merged_links=_merged_links(document) if "mergedLinks" in document else {},
            recalls=recalls,
            is_minted=is_minted,
        )

    def to_document(self) -> Document:
        """Return the record's stored JSON, with any members that we do not know."""
        document = {
            "id": self.identifier.object_key,
            "formatVersion": FORMAT_VERSION,
            "namespace": self.identifier.namespace,
            "identificationKeyType": self.key_type or self.identifier.ai,
            "identificationKey": self.key,
            "qualifierPath": self.identifier.qualifier_path,
            "itemDescription": self.description,
            "description": self.description,
            "active": self.active,
            "responses": [link.to_document() for link in self.links],
            "createdAt": self.created_at,
            "updatedAt": self.updated_at,
            "version": self.version,
            "versionHistory": list(self.history),
            "predecessors": dict(self.predecessors or {}),
            **self.unknown,
        }
        if self.linked_art:
            document["linkedArt"] = self.linked_art
        if self.archived_version:
            document["archivedVersion"] = self.archived_version
        if self.deleted:
            document["deleted"] = True
        if self.spelling:
            document["spelling"] = self.spelling
        if self.recalls:
            document["recalls"] = [recall.to_document() for recall in self.recalls]
        if self.is_minted:
            document["minted"] = True
        if self.merged_links:
            document["mergedLinks"] = dict(self.merged_links)
        if self.withdrawn or self.moved_to or self.moved_from:
            document |= {name: value for name, value in self.lifecycle_members.items() if value}
        return document

    @property
    def lifecycle_members(self) -> Document:
        """The stored members that say whether it was withdrawn or moved."""
        return {
            "withdrawn": self.withdrawn,
            "movedTo": self.moved_to and self.moved_to.object_key,
            "movedFrom": [former.object_key for former in self.moved_from],
        }

    @property
    def other_urls(self) -> list[tuple[str, str]]:
        """Where it sends visitors apart from its links, each with the link type that it has."""
        notices = [(url, "gs1:recallStatus") for recall in self.recalls for url in recall.urls]
        successor = (self.withdrawn or {}).get("successor") or ""
        is_elsewhere = "://" in successor and not successor.startswith("/")
        return [*notices, (successor, "successor-version")] if is_elsewhere else notices

    @property
    def key(self) -> str:
        """The key as it was registered, before any folding."""
        return self.spelling or self.identifier.key

    @property
    def exists(self) -> bool:
        """Whether it has been stored, and is not deleted."""
        return self.version > 0 and not self.deleted

    @property
    def is_reserved(self) -> bool:
        """Whether it was minted, and is waiting for a link."""
        return self.is_minted and not (
            self.links or self.deleted or self.moved_to or self.withdrawn
        )

    def link(self, link_id: str) -> Link:
        """Return the link with this id, or raise `NotFound`."""
        for link in self.links:
            if link.id == link_id:
                return link
        raise unknown_link(link_id)


class Unregistered(NotFound):
    """An identifier has no record."""

    def __init__(self, identifier: Identifier) -> None:
        self.identifier = identifier
        super().__init__(f"Nothing is registered for {identifier.name}.")


def unknown_link(link_id: str) -> NotFound:
    """Return the error for a link id that no link has."""
    return NotFound(f"No link has the id {quoted(link_id)}.")


def unknown_record(identifier: Identifier) -> NotFound:
    """Return the error for an identifier that has no record."""
    return Unregistered(identifier)


def identifiers_in(document: Document, member: str) -> tuple[Identifier, ...]:
    """Return the identifiers whose object keys a member lists."""
    if member not in document:
        return ()
    identifiers = [Identifier.from_object_key(key) for key in documents.texts(document, member)]
    if None in identifiers:
        raise ValueError(f"{member} does not name a record")
    return tuple(filter(None, identifiers))


def _withdrawal(document: Document) -> Document | None:
    withdrawn = documents.members(document, "withdrawn")
    for member in ("reason", "at", "successor"):
        documents.text(withdrawn, member)
    return withdrawn or None


def _recalls(document: Document) -> tuple[Recall, ...]:
    try:
        return recalls_in(document)
    except ValueError:
        return ()  # it is another program's member of that name, and is kept as it is


def _moving(document: Document) -> Moving | None:
    moving = documents.members(document, "movingTo")
    key, write_id = documents.text(moving, "key"), documents.text(moving, "writeId")
    return next((Moving(to, key, write_id) for to in identifiers_in(moving, "id")), None)


def _merged_links(document: Document) -> dict[str, str]:
    merged = documents.members(document, "mergedLinks")
    return {link_id: documents.text(merged, link_id) for link_id in merged}


def _links(identifier: Identifier, document: Document) -> tuple[Link, ...]:
    """Read a record's links, deriving an id for any whose own is missing or repeated."""
    links: dict[str, Link] = {}
    for position, stored in enumerate(documents.objects(document, "responses")):
        link = Link.from_document(stored)
        if not link.id or link.id in links:
            link = link._replace(id=link_ids.derive(identifier.object_key, position, link))
        links[link.id] = link
    return tuple(links.values())


def _history(document: Document) -> tuple[HistoryEntry, ...]:
    entries: list[Any] = documents.objects(document, "versionHistory")
    if not all(type(e.get("version")) is int and type(e.get("changes")) is list for e in entries):
        raise ValueError("an entry of versionHistory has no version or no changes")
    return tuple(entries)


def _predecessors(document: Document) -> dict[str, list[Document]] | None:
    if "predecessors" not in document:
        return None
    by_link = documents.members(document, "predecessors")
    return {link_id: documents.objects(by_link, link_id) for link_id in by_link}
