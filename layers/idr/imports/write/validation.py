"""Checking a row as a registration is checked, after tidying what files get wrong."""

from functools import lru_cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from idr.domain import Document, Identifier, Link, Record, Scheme, documents
from idr.domain.identifiers import folding
from idr.domain.links.link import DEFAULT_FLAGS
from idr.errors import InvalidInput, raise_if_any
from idr.imports.rows import FIRST_TITLE, Row
from idr.imports.values import cells
from idr.models.base import FilledText, HttpUrl, Text, validate
from idr.models.links import Registration, with_members
from idr.services import registration

_BOOLEANS = frozenset({"active", "fwqs", "public", *DEFAULT_FLAGS})
# A target, a title and a description.
_check_texts = TypeAdapter(tuple[HttpUrl, FilledText, Text]).validator.validate_python
_OTHER_NAMES = {"linkTitle": "title", "language": "hreflang", "defaultLinktype": "defaultLinkType"}


class SuppliedLink(NamedTuple):
    """A link, and the members that the file gave. An existing link keeps its others."""

    link: Link
    members: Document


class ValidRow(NamedTuple):
    """A row that has passed its checks, with what it gives for its record."""

    row: Row
    links: list[SuppliedLink]
    description: str | None  # None if the file has no place for one
    active: bool | None
    linked_art: Document | None = None
    subject: str = ""  # the URL of the Linked Art record that the row came from
    exported: Record | None = None  # a whole record, whose links have their ids and dates


def check(scheme: Scheme, identifier: Identifier, row: Row, link_type: str) -> ValidRow:
    """Check a row by the rules of a registration, and raise `InvalidInput` if it breaks any.

    `link_type` is for links that name none.
    """
    data = row.data
    description = cells.text(data.get("description") or data.get("itemDescription"))
    as_typed = _as_typed(scheme, identifier, data)  # an untitled link is named for its key
    given, registered = _check_quickly(as_typed, data, description, link_type), None
    if not given:
        given, registered = _check_in_full(as_typed, data, description, link_type)
    raise_if_any(registration.responses_faults(scheme, identifier.ai, [g.link for g in given]))
    if registered:
        raise_if_any(registration.content_faults(registered, identifier))
    active = None if data.get("active") is None else _flag("active", data["active"])
    linked_art = registration.linked_art_of(registered) if registered else None
    is_described = data.get("description") is not None or data.get("itemDescription") is not None
    subject = cells.text(data["subject"]) if "subject" in data else ""
    return ValidRow(row, given, description if is_described else None, active, linked_art, subject)


def _as_typed(scheme: Scheme, identifier: Identifier, data: Document) -> Identifier:
    """Return the identifier with its key as the file spells it, before any folding."""
    part = scheme.key_type(identifier.ai)
    if not (part and part.fold):
        return identifier
    return identifier._replace(key=folding.trimmed(part, str(data["identificationKey"])))


def _check_in_full(
    identifier: Identifier, data: Document, description: str, link_type: str
) -> tuple[list[SuppliedLink], Registration]:
    """Tidy the row's links, and validate the whole row as a `Registration`."""
    sent = data.get("responses")
    links = [_tidy(link, link_type) for link in sent] if isinstance(sent, list) else []
    tidied = {
        "namespace": identifier.namespace,
        "identificationKeyType": identifier.ai,
        "identificationKey": data["identificationKey"],
        "description": description,
        "responses": [_titled(k, identifier.key) if type(k) is dict else k for k in links],
        "linkedArt": data.get("linkedArt"),
    }
    checked = validate(Registration, tidied)
    given = []
    for new, link in zip(checked.responses, links, strict=True):
        members = new.members()
        whole = with_members(None, members)
        if "title" not in link:
            del members["title"]
        given.append(SuppliedLink(whole, members))
    return given, checked


def _titled(link: Document, key: str) -> Document:
    """Return a link with the title that it has if it is new."""
    return {"title": link.pop(FIRST_TITLE, key), **link}


def _check_quickly(
    identifier: Identifier, data: Document, description: str, link_type: str
) -> list[SuppliedLink]:
    """Return what `_check_in_full` would for a row of one link, by checking only its texts.

    This fast path saves 11% of a plain import: a table's rows differ in little else, so the other
    members are checked once for all. Any other row gets [], and so does one with a fault, which the
    full check will name.
    """
    sent = data.get("responses")
    if type(sent) is not list or len(sent) != 1 or type(sent[0]) is not dict or "linkedArt" in data:
        return []
    rest = sent[0].copy()
    first_title = rest.pop(FIRST_TITLE, identifier.key)
    target, title = rest.pop("targetUrl", None), rest.pop("title", "")
    others = documents.dump(rest) if rest else b"{}"
    if type(target) is not str or type(title) is not str or len(others) > 1000:
        return []
    target, title = target.strip(), title.strip()
    try:
        _check_texts((target, title or first_title, description))
    except ValidationError:
        return []
    if (checked := _checked_members(others, link_type)) is None:
        return []
    link = Link(checked.link.link_type, target, title or first_title, *checked.link[3:])
    own = {"targetUrl": target, "title": title} if title else {"targetUrl": target}
    return [SuppliedLink(link, checked.members | own)]


@lru_cache(maxsize=256)
def _checked_members(members: bytes, link_type: str) -> SuppliedLink | None:
    """Check a link's members other than its target and title. Return None if any is wrong."""
    link = documents.load(members) | {"targetUrl": "https://example.org/"}
    data = {"identificationKey": "key", "responses": [link]}
    try:
        (given,), _ = _check_in_full(Identifier("namespace", "ai", "key"), data, "", link_type)
    except InvalidInput:
        return None
    return None if "title" in given.members else given  # it has a title by another name


def _tidy(link: Any, link_type: str) -> Any:
    """Trim a link's values, drop empty ones, and give its members their usual names and types."""
    if not isinstance(link, dict):
        return link
    tidied: Document = {}
    for sent_name, sent in link.items():
        name: str = _OTHER_NAMES.get(sent_name) or sent_name
        value = _trimmed(sent)
        if value is not None and value != "":
            tidied[name] = _flag(name, value) if name in _BOOLEANS else value
    given_type = tidied.get("linkType", link_type)
    tidied["linkType"] = cells.link_type(given_type) if type(given_type) is str else given_type
    for name in tidied.keys() & ("hreflang", "ianaLanguage", "context"):
        tidied[name] = _locale(name, tidied[name])
    return tidied


def _trimmed(value: Any) -> Any:
    if type(value) is list:
        return [item.strip() if type(item) is str else item for item in value]
    return value.strip() if type(value) is str else value


def _locale(name: str, value: Any) -> Any:
    """Return languages or contexts as a list, without Resolver CE's `xx`. `en_GB` is `en-GB`."""
    items = value if isinstance(value, list) else [value]
    is_language = name != "context"
    return [
        item.replace("_", "-") if is_language and isinstance(item, str) else item
        for item in items
        if item not in ("xx", "")
    ]


def _flag(name: str, value: object) -> bool:
    try:
        return value if isinstance(value, bool) else cells.flag(value)
    except cells.Unrecoverable as error:
        raise InvalidInput.at(name, str(error)) from None
