"""An identifier scheme: the key types and qualifiers of one namespace."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from idr.core import documents
from idr.core.documents import Document


class ApplicationIdentifier(NamedTuple):
    ai: str
    shortcode: str
    title: str
    type: str
    regex: str
    qualifiers: tuple[str, ...]
    classified_as: tuple[str, ...]

    @classmethod
    def from_document(cls, document: Document) -> Self:
        shortcode = documents.text(document, "shortcode")
        return cls(
            ai=documents.text(document, "ai") or shortcode,
            shortcode=shortcode,
            title=documents.text(document, "title"),
            type=documents.text(document, "type"),
            regex=documents.text(document, "regex"),
            qualifiers=documents.texts(document, "qualifiers"),
            classified_as=documents.texts(document, "classifiedAs"),
        )


class Rule(NamedTuple):
    """Where keys with a prefix go when they have no record."""

    prefix: str
    company_prefix: str
    key_type: str
    target: str
    handled_by: str
    link_type: str
    title: str

    @classmethod
    def from_document(cls, document: Document) -> Self:
        names = ("prefix", "companyPrefix", "keyType", "target", "handledBy", "linkType", "title")
        return cls(*(documents.text(document, name) for name in names))


class Scheme(NamedTuple):
    namespace: str
    namespace_uri: str
    is_gs1: bool
    names: Mapping[str, ApplicationIdentifier]  # by `ai` and by `shortcode`
    link_types: Document
    fallback_to_default: bool
    rules: tuple[Rule, ...]
    document: Document

    @classmethod
    def from_document(cls, document: Document) -> Self:
        if not documents.text(document, "namespace"):
            raise ValueError("it has no namespace")
        parts = [
            ApplicationIdentifier.from_document(part)
            for part in documents.objects(document, "applicationIdentifiers")
        ]
        return cls(
            namespace=document["namespace"],
            namespace_uri=documents.text(document, "namespaceURI"),
            is_gs1=document.get("standard") == "gs1",
            names={part.shortcode: part for part in parts} | {part.ai: part for part in parts},
            link_types=documents.members(document, "linkTypes"),
            fallback_to_default=document.get("fallbackToDefault") is True,
            rules=tuple(map(Rule.from_document, documents.objects(document, "rules"))),
            document=document,
        )

    @property
    def key_types(self) -> list[ApplicationIdentifier]:
        return list({part.ai: part for part in self.names.values() if part.type == "I"}.values())

    @property
    def usual_link_type(self) -> str:
        return "gs1:pip" if self.is_gs1 else "describedby"

    def key_type(self, name: str) -> ApplicationIdentifier | None:
        part = self.names.get(name)
        return part if part and part.type == "I" else None

    def qualifier(self, key_type: ApplicationIdentifier, name: str) -> ApplicationIdentifier | None:
        part = self.names.get(name)
        if part is None or part.type != "Q":
            return None
        allowed = part.ai in key_type.qualifiers or part.shortcode in key_type.qualifiers
        return part if allowed else None
