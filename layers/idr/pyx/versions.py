"""The table of how Pyx's four major versions differ."""

from typing import NamedTuple

from idr.domain.records.editing import FLAG_SCOPES, Scopes


class Dialect(NamedTuple):
    """The members of a link, and the scopes of its default flags."""

    language: str
    required: tuple[str, ...]
    flag_scopes: Scopes
    # Which flag decides: when the request matched language and context, only language, neither.
    deciding_flags: tuple[str, str, str]
    has_title_star: bool


_SHARED = ("linkType", "title", "targetUrl", "mimeType", "context", "active", "fwqs")
_SHARED_FLAGS = ("defaultLinkType", "defaultContext", "defaultMimeType")

OLD = Dialect(
    language="ianaLanguage",
    required=(*_SHARED, "ianaLanguage", *_SHARED_FLAGS, "defaultIanaLanguage"),
    flag_scopes=FLAG_SCOPES,
    deciding_flags=("defaultMimeType", "defaultContext", "defaultIanaLanguage"),
    has_title_star=True,
)
NEW = Dialect(
    language="hreflang",
    required=(*_SHARED, *_SHARED_FLAGS),
    flag_scopes={
        **FLAG_SCOPES,
        "defaultContext": lambda link: link.link_type,
        "defaultMimeType": lambda link: (link.link_type, link.context_set),
    },
    deciding_flags=("defaultMimeType", "defaultMimeType", "defaultContext"),
    has_title_star=False,
)


class Version(NamedTuple):
    """What one major version of Pyx accepts and shows."""

    base_path: str
    dialect: Dialect
    optional: tuple[str, ...]  # link members, besides those that the dialect requires
    description_names: tuple[str, ...]  # its names; the first wins
    link_prefixes: tuple[str, ...]  # "" stands for the scheme's namespace
    requires_ai: bool
    # Link routes, roles, history, 409 for a repeated link, and parents in the `Link` header.
    manages_links: bool
    # The vocabulary is split into gs1 and untp, and linksets carry a description.
    has_vocabularies: bool

    @property
    def link_members(self) -> tuple[str, ...]:
        """Every member of a link that this version reads and shows."""
        return (*self.dialect.required, *self.optional)


_UNTP = ("encryptionMethod", "accessRole", "method")
_V1 = Version(
    base_path="/api/1.0.0",
    dialect=OLD,
    optional=(),
    description_names=("itemDescription",),
    link_prefixes=("",),
    requires_ai=True,
    manages_links=False,
    has_vocabularies=False,
)
_V2 = _V1._replace(
    base_path="/api/2.0.0", optional=_UNTP, link_prefixes=("", "untp"), manages_links=True
)
_V3 = _V2._replace(
    base_path="/api/3.0.0",
    description_names=("description", "itemDescription"),
    link_prefixes=("gs1", "untp"),
    requires_ai=False,
    has_vocabularies=True,
)
_V4 = _V3._replace(base_path="/api/v4", dialect=NEW, optional=(*_UNTP, "hreflang", "public", "rel"))

VERSIONS = {version.base_path: version for version in (_V1, _V2, _V3, _V4)}
