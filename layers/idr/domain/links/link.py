"""A link: one place that an identifier leads to."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from idr.domain import documents
from idr.domain.documents import Document

DEFAULT_FLAGS = ("defaultLinkType", "defaultIanaLanguage", "defaultContext", "defaultMimeType")
UNTP_ATTRIBUTES = ("accessRole", "encryptionMethod", "method", "rel", "public")

_OWN_MEMBERS = frozenset(
    {"linkId", "linkType", "targetUrl", "title", "mimeType", "ianaLanguage", "hreflang"}
    | {"context", "active", "fwqs", "createdAt", "updatedAt", *DEFAULT_FLAGS}
)
_NONE: frozenset[str] = frozenset()

Identity = tuple[str, str, str, frozenset[str], frozenset[str]]


class Link(NamedTuple):
    """One of a record's links: a target, its type, and the scans that it suits."""

    link_type: str
    target: str
    title: str
    media_type: str = ""
    languages: tuple[str, ...] = ()
    contexts: tuple[str, ...] = ()
    active: bool = True
    fwqs: bool = True  # "forward query strings": pass a scan's query on to the target
    flags: frozenset[str] = frozenset()  # those of `DEFAULT_FLAGS` that are set
    # UNTP's attributes, and members that we do not know, exactly as they are stored.
    attributes: Mapping[str, Any] = MappingProxyType({})
    id: str = ""
    created_at: str = ""
    updated_at: str = ""
    # Set when a template is filled, never stored: how far down the path its values reach.
    depth: int = 0

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a link from an item of `responses`. Raises `ValueError` if that is damaged."""
        text, texts = documents.text, documents.texts
        texts(document, "accessRole")  # only checked here, and kept among the attributes
        return cls(
            text(document, "linkType"),
            text(document, "targetUrl"),
            text(document, "title") or text(document, "linkTitle"),
            text(document, "mimeType"),
            texts(document, "hreflang") or texts(document, "ianaLanguage"),
            texts(document, "context"),
            document.get("active", True) is True,
            document.get("fwqs", True) is True,
            frozenset([flag for flag in DEFAULT_FLAGS if document.get(flag)]),
            {name: document[name] for name in sorted(document.keys() - _OWN_MEMBERS)},
            text(document, "linkId"),
            text(document, "createdAt"),
            text(document, "updatedAt"),
        )

    def to_document(self) -> Document:
        """Return the link as an item of a stored record's `responses`."""
        flags = self.flags
        return {
            "linkId": self.id,
            "linkType": self.link_type,
            "title": self.title,
            "targetUrl": self.target,
            "mimeType": self.media_type,
            "ianaLanguage": self.languages[0] if self.languages else "",
            "hreflang": list(self.languages),
            "context": list(self.contexts) if len(self.contexts) > 1 else "".join(self.contexts),
            "active": self.active,
            "fwqs": self.fwqs,
            "defaultLinkType": "defaultLinkType" in flags,
            "defaultIanaLanguage": "defaultIanaLanguage" in flags,
            "defaultContext": "defaultContext" in flags,
            "defaultMimeType": "defaultMimeType" in flags,
            **self.attributes,
            "createdAt": self.created_at,
            "updatedAt": self.updated_at,
        }

    @property
    def identity(self) -> Identity:
        """What makes this the same link when it is posted again."""
        contexts = self.context_set if self.contexts else _NONE
        languages = self.language_set if self.languages else _NONE
        return (self.link_type, self.target, self.media_type.lower(), contexts, languages)

    @property
    def variant(self) -> tuple[object, ...]:
        """What a request can tell links apart by."""
        return (self.link_type, self.media_essence, self.context_set, self.language_set)

    @property
    def language_set(self) -> frozenset[str]:
        return frozenset(map(str.lower, self.languages))

    @property
    def context_set(self) -> frozenset[str]:
        return frozenset(map(str.lower, self.contexts))

    @property
    def media_essence(self) -> str:
        """The media type in lower case, without its parameters."""
        return self.media_type.partition(";")[0].strip().lower()

    @property
    def access_roles(self) -> tuple[str, ...]:
        """The roles that the link is for, as they are stored."""
        return documents.texts(self.attributes, "accessRole")

    @property
    def roles(self) -> frozenset[str]:
        """The roles that the link is for, in a form that can be compared."""
        return frozenset(map(role_name, self.access_roles))


def role_name(role: str) -> str:
    """Return a role's short name, so that `untp:accessRole#Regulator` equals `regulator`."""
    return role.lower().removeprefix("untp:accessrole#")
