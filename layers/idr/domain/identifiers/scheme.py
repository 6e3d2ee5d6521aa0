"""An identifier scheme: the key types and qualifiers of one namespace."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from idr.domain import documents
from idr.domain.documents import Document
from idr.domain.identifiers.standards import GS1, NO_STANDARD, Standard

FOLDS = ("case", "hyphens")


class ApplicationIdentifier(NamedTuple):
    """One part of a scheme: a key type, a qualifier or a data attribute."""

    ai: str
    shortcode: str
    title: str
    type: str  # I for a key type, Q for a qualifier, D for a data attribute
    regex: str
    qualifiers: tuple[str, ...]
    classified_as: tuple[str, ...]  # Linked Art's URIs for this kind of key, in a museum
    fold: tuple[str, ...] = ()  # of "case" and "hyphens"
    is_path: bool = False  # the key is the rest of the path, slashes and all
    passes_suffix: bool = False  # see `resolution.suffixes`
    is_ark: bool = False

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a part from an item of `applicationIdentifiers`."""
        shortcode, fold = documents.text(document, "shortcode"), document.get("fold")
        return cls(
            ai=documents.text(document, "ai") or shortcode,
            shortcode=shortcode,
            title=documents.text(document, "title"),
            type=documents.text(document, "type"),
            regex=documents.text(document, "regex"),
            qualifiers=documents.texts(document, "qualifiers"),
            classified_as=documents.texts(document, "classifiedAs"),
            fold=tuple(k for k in FOLDS if k in fold) if isinstance(fold, list) else (),
            is_path=document.get("path") is True,
            passes_suffix=document.get("passSuffix") is True,
        )


class Rule(NamedTuple):
    """A prefix rule: where keys with a prefix go when they have no record."""

    prefix: str
    company_prefix: str
    key_type: str
    target: str
    handled_by: str
    link_type: str
    title: str

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a rule from an item of `rules`."""
        names = ("prefix", "companyPrefix", "keyType", "target", "handledBy", "linkType", "title")
        return cls(*(documents.text(document, name) for name in names))


class Scheme(NamedTuple):
    """The rules for one namespace's identifiers, with its former editions."""

    namespace: str
    namespace_uri: str
    is_gs1: bool
    names: Mapping[str, ApplicationIdentifier]  # by `ai` and by `shortcode`
    link_types: Document
    fallback_to_default: bool
    rules: tuple[Rule, ...]
    document: Document
    # What the scheme used to be, oldest first. These read old URLs, and admit nothing new.
    former: tuple["Scheme", ...] = ()
    until: str = ""  # when a former edition ended; empty if it came with a restore or a repair

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build a scheme from its stored JSON. Raises `ValueError` if that is damaged."""
        text = documents.text
        if not text(document, "namespace"):
            raise ValueError("it has no namespace")
        parts = [
            ApplicationIdentifier.from_document(part)
            for part in documents.objects(document, "applicationIdentifiers")
        ]
        if document.get("standard") == "ark":
            parts = [part._replace(is_ark=part.is_path) for part in parts]
        former = documents.members(document, "former")
        # These two members are only checked here. They are read from `document` when needed.
        for group in documents.objects(former, "renamed"):
            documents.texts(group, "ai")
        documents.texts(former, "standardChanged")
        editions = [
            {**edition, "namespace": document["namespace"]}
            for edition in documents.objects(former, "editions")
        ]
        return cls(
            namespace=document["namespace"],
            namespace_uri=text(document, "namespaceURI"),
            is_gs1=document.get("standard") == "gs1",
            names={part.shortcode: part for part in parts} | {part.ai: part for part in parts},
            link_types=documents.members(document, "linkTypes"),
            fallback_to_default=document.get("fallbackToDefault") is True,
            rules=tuple(map(Rule.from_document, documents.objects(document, "rules"))),
            document=document,
            former=tuple(cls.from_document(e)._replace(until=text(e, "until")) for e in editions),
        )

    @property
    def standard(self) -> Standard:
        """The rules that apply beside the scheme's own patterns."""
        return GS1 if self.is_gs1 else NO_STANDARD

    @property
    def editions(self) -> list["Scheme"]:
        """Every edition, in order of precedence: the first to use a name keeps it.

        The store's own former editions come first, then today's. Last are those that came with a
        restored backup, or that `idr doctor --repair` added for records which no edition read.
        """
        own = [edition for edition in self.former if edition.until]
        return [*own, self, *(edition for edition in self.former if not edition.until)]

    @property
    def redirect_status(self) -> int:
        """The HTTP status of a scan's redirect."""
        status = self.document.get("redirectStatus")
        return status if status in (302, 303) else 307

    @property
    def contact(self) -> tuple[str, str]:
        """Whom a visitor may turn to: a name and a URL, either of which may be empty."""
        given = self.document.get("contact")
        name, url = (given.get(m) if isinstance(given, dict) else "" for m in ("name", "url"))
        return name if isinstance(name, str) else "", url if isinstance(url, str) else ""

    @property
    def is_audited(self) -> bool:
        """Whether the namespace is known to hold no record that we could fail to find.

        That is so if it began empty, or once `idr doctor --repair` has read it all. Otherwise
        another program may have stored records in it, such as a GTIN without its leading zeros.
        """
        return self.document.get("surveyed") is True

    @property
    def has_changed_standard(self) -> bool:
        """Whether GS1's rules apply now and did not in some edition, or the reverse."""
        return any(edition.is_gs1 != self.is_gs1 for edition in self.former)

    def was_gs1(self, moment: str) -> set[bool]:
        """Return `{True}` if GS1's rules applied at a moment, and `{False}` if they did not.

        In the very moment of a change either may have, so the set has both.
        """
        changes = documents.texts(self.document.get("former") or {}, "standardChanged")
        since = (sum(at > moment for at in changes), sum(at >= moment for at in changes))
        return {self.is_gs1 != bool(count % 2) for count in since}

    def as_of(self, moment: str) -> "Scheme":
        """Return the edition that was in force at a moment, or today's if none is given."""
        later = [edition for edition in self.former if edition.until >= moment]
        return min(later, key=lambda edition: edition.until) if moment and later else self

    def versions_of_part(self, ai: str) -> list[ApplicationIdentifier]:
        """Return a key type as it is, and as each former edition had it."""
        editions = (self, *self.former)
        return [part for e in editions for code in self.codes(ai) if (part := e.key_type(code))]

    def codes(self, ai: str) -> tuple[str, ...]:
        """Return every `ai` that a part has had, oldest first. Records may be stored under any."""
        groups = self.document["former"].get("renamed") or () if self.former else ()
        return next((tuple(group["ai"]) for group in groups if ai in group.get("ai", ())), (ai,))

    def part(self, ai: str) -> ApplicationIdentifier | None:
        """Return the part with this `ai`, as it is now or as it last was."""
        if (part := self.names.get(ai)) and part.ai == ai:
            return part
        parts = (edition.names.get(ai) for edition in reversed(self.former))
        return next((part for part in parts if part and part.ai == ai), None)

    def had_key_type(self, name: str) -> bool:
        """Return True if any edition has a key type with this `ai` or shortcode."""
        return any(edition.key_type(name) for edition in self.editions)

    @property
    def key_types(self) -> list[ApplicationIdentifier]:
        return list({part.ai: part for part in self.names.values() if part.type == "I"}.values())

    @property
    def usual_link_type(self) -> str:
        """The link type that a link gets when none is given."""
        return self.standard.usual_link_type

    def key_type(self, name: str) -> ApplicationIdentifier | None:
        """Return today's key type with this `ai` or shortcode, if there is one."""
        part = self.names.get(name)
        return part if part and part.type == "I" else None

    def qualifier(self, key_type: ApplicationIdentifier, name: str) -> ApplicationIdentifier | None:
        """Return the qualifier with this `ai` or shortcode, if it may follow the key type."""
        part = self.names.get(name)
        if part is None or part.type != "Q":
            return None
        allowed = part.ai in key_type.qualifiers or part.shortcode in key_type.qualifiers
        return part if allowed else None
