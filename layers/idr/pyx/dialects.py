"""Translating links between the members that a Pyx version uses and those that we store."""

import re
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, StrictBool, ValidationError

from idr import limits
from idr.domain import Document, Link, Scheme
from idr.domain.links import targets, vocabulary
from idr.errors import Fault, quoted, raise_if_any
from idr.models.base import FilledText, Model, Text, faults, form, rule
from idr.models.links import LANGUAGE_TAG, MEDIA_TYPE, Encryption, Language
from idr.pyx.countries import COUNTRIES
from idr.pyx.versions import Version

_ROLES = "Anonymous|Customer|Regulator|Recycler|Auditor|Owner"


def _target_fault(url: str) -> str:
    """Return why Pyx's paths refuse a target, or "". They allow `ftp:`, but no space."""
    if " " in url:
        return "holds a space"
    return targets.url_problem(re.sub("^ftp:", "http:", url))


Role = Annotated[str, form(f"untp:accessRole#({_ROLES})", f"untp:accessRole# and one of {_ROLES}")]


class _Link(Model):
    """Every member of both dialects. The version says which are read, and which are required."""

    link_type: FilledText = ""
    title: FilledText = ""
    target_url: Annotated[str, rule(_target_fault)] = ""
    mime_type: Annotated[Text, form(MEDIA_TYPE, "a media type, such as text/html")] = ""
    context: FilledText = ""
    iana_language: FilledText = ""
    hreflang: list[Language] = Field([], max_length=50)
    active: StrictBool = True
    fwqs: StrictBool = False
    default_link_type: StrictBool = False
    default_iana_language: StrictBool = False
    default_context: StrictBool = False
    default_mime_type: StrictBool = False
    encryption_method: Encryption | None = None
    access_role: list[Role] | None = Field(None, max_length=50)
    method: Text | None = None
    public: StrictBool | None = None
    rel: list[Text] | None = Field(None, max_length=50)


class _Envelope(Model):
    """The body of a registration, apart from what is inside each link."""

    namespace: FilledText
    identification_key_type: FilledText
    identification_key: FilledText
    qualifier_path: FilledText = "/"
    active: StrictBool
    responses: list[Document] = Field(min_length=1, max_length=limits.LINKS_PER_RECORD)
    description: Text = ""
    item_description: Text = ""


def validate_registration(version: Version, body: Document) -> Document:
    """Check the shape of a registration, and report all of its faults at once.

    Return the body with `description` and `qualifierPath` set, and with only the `known_members` of
    each link.
    """
    all_faults = list(_shape_faults(_Envelope, body))
    sent = body["responses"] if isinstance(body.get("responses"), list) else []
    sent = [link for link in sent[: limits.LINKS_PER_RECORD] if isinstance(link, dict)]
    links = [known_members(version, link) for link in sent]
    for index, (link, members) in enumerate(zip(sent, links, strict=True)):
        if "linkTitle" in link:
            members.setdefault("active", True)
        missing = [Fault(n, "is required") for n in version.dialect.required if n not in members]
        for fault in [*missing, *_shape_faults(_Link, members)]:
            all_faults.append(fault._replace(field=f"responses.{index}.{fault.field}"))
    description = next((body[name] for name in version.description_names if body.get(name)), "")
    # UNTP's newer adapter, known by its `linkTitle` alone, may have no description to send.
    if not description and not (sent and all("linkTitle" in k and "title" not in k for k in sent)):
        all_faults.append(Fault(version.description_names[0], "is required"))
    raise_if_any(all_faults)
    return {"qualifierPath": "/", **body, "description": description, "responses": links}


def validate_update(version: Version, body: Document) -> Document:
    """Check the shape of a change to a link, and return its `known_members`."""
    members = known_members(version, body)
    raise_if_any(_shape_faults(_Link, members))
    return members


def known_members(version: Version, link: Document) -> Document:
    """Return the members of a link that this version reads, taking two older names as well."""
    members = {name: link[name] for name in version.link_members if name in link}
    if "linkTitle" in link:
        members.setdefault("title", link["linkTitle"])
    language = link.get("ianaLanguage")
    # Pyx 4 drops this member, and the link's language with it.
    if version.dialect.language == "hreflang" and language and _is_language(language):
        members.setdefault("hreflang", [language])
    return members


def stored_members(members: Document, link: Link | None) -> Document:
    """Translate a dialect's members into stored ones. `link` is the link that they will change."""
    stored = dict(members)
    language = stored.pop("ianaLanguage", None)
    # The old dialect shows only the first language. Sending that back must not lose the others.
    if language and not (link and link.languages[:1] == (language,)):
        stored["hreflang"] = [language]
    if "hreflang" in stored:
        stored["ianaLanguage"] = ""
    if stored.get("rel"):
        stored["rel"] = [name for name in stored["rel"] if name != "predecessor-version"]
    return stored


def view(version: Version, link: Link) -> Document:
    """Return a link as this version shows it."""
    document = link.to_document() | {"context": "".join(link.contexts[:1])}
    names = ("linkId", *version.link_members, "createdAt", "updatedAt")
    shown = {name: document[name] for name in names if name in document}
    # UNTP's newer adapter reads `linkTitle`.
    return shown | ({"linkTitle": link.title} if "ianaLanguage" in names else {})


def check_locales(links: list[Document]) -> None:
    """Refuse any link whose language is not a BCP 47 tag, or whose context is not a country."""
    raise_if_any(
        Fault("ianaLanguage", f"{quoted(link['ianaLanguage'])} is not a BCP 47 tag", "language")
        for link in links
        if "ianaLanguage" in link and not _is_language(link["ianaLanguage"])
    )
    raise_if_any(
        Fault("context", f"{quoted(link['context'])} is not an ISO 3166 country code", "context")
        for link in links
        if "context" in link and link["context"].lower() not in COUNTRIES
    )


def link_type_faults(version: Version, scheme: Scheme, link_type: str) -> Iterator[Fault]:
    """Yield a fault if this version does not allow the link type in this scheme."""
    prefix, _, key = link_type.partition(":")
    is_own = prefix == scheme.namespace
    is_shared = key in vocabulary.GS1 or key in vocabulary.UNTP
    if is_own and (key in scheme.link_types or ("" in version.link_prefixes and is_shared)):
        return
    if prefix not in version.link_prefixes or key not in vocabulary.PREFIXES.get(prefix, ()):
        prefixes = " or ".join(f"{name or scheme.namespace}:" for name in version.link_prefixes)
        message = f"{quoted(link_type)} is not {prefixes} with a key from /voc"
        yield Fault("linkType", message, "link-type")


def _is_language(tag: object) -> bool:
    return isinstance(tag, str) and re.fullmatch(LANGUAGE_TAG, tag[:200], re.ASCII) is not None


def _shape_faults(model: type[Model], value: Document) -> list[Fault]:
    try:
        model.model_validate(value)
    except ValidationError as error:
        return faults(error.errors())
    return []
