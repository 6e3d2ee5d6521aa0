"""Reads Linked Art records, each of whose top-level Identifiers becomes a row."""

from collections.abc import Iterator

from idr.domain import Document, Scheme, aat
from idr.domain.resolution.linksets import LINKED_ART_TYPE
from idr.errors import quoted
from idr.imports.rows import ImportContext, Row
from idr.linked_art import record_links, repair
from idr.linked_art.nodes import class_of, classes, items

_CONTACT = "is a contact point, which is personal data: it was not stored"
_NO_LINK = "has no http or https link, not even the record's id"


def is_linked_art(value: Document) -> bool:
    """Return True if a JSON object looks like a Linked Art record."""
    members = ("@context", "identified_by", "_label", "contact_point")
    return "type" in value and any(name in value for name in members)


def read_linked_art(context: ImportContext, row: Row) -> Iterator[Row]:
    """Yield the rows for a record's Identifiers, and a skipped row for each that is left out.

    Names are passed over in silence. Contact points are personal data, and are never stored.
    """
    record = row.data
    scheme = context.require_default_scheme()
    given = record.get("identified_by")
    listed = enumerate(given if isinstance(given, list) else [given] if given else [])
    others = [(n, i) for n, i in listed if not isinstance(i, dict) or class_of(i) != "Name"]
    contacts = items(record, "contact_point")
    for index in range(len(contacts)):
        yield row.with_outcome("skipped", (f"contact_point.{index}", _CONTACT))
    if not others and not contacts:
        yield row.with_outcome("skipped", ("identified_by", "holds no Identifier"))
    for index, item in others:
        field = f"identified_by.{index}"
        if not isinstance(item, dict):
            yield row.with_outcome("skipped", (field, "was passed over: it is not an object"))
        elif class_of(item) in ("Identifier", ""):  # with no type, its class will tell
            yield from _identifier_rows(scheme, row, field, item)
        else:
            message = f"was passed over: its type is {quoted(class_of(item))}, not Identifier"
            yield row.with_outcome("skipped", (field, message))


def _identifier_rows(scheme: Scheme, row: Row, field: str, published: Document) -> Iterator[Row]:
    """Yield a registration for each key type that has one of the Identifier's classes."""
    class_ids = classes(published)
    if class_ids & aat.CONTACT_POINTS:
        yield row.with_outcome("skipped", (field, _CONTACT))
        return
    key_types = [k for k in scheme.key_types if class_ids & set(map(aat.expand, k.classified_as))]
    if not key_types:
        # Its content is not quoted: a local Type may stand for a contact point.
        listed = ", ".join(sorted(class_ids)) or "none"
        message = f"was passed over: no key type has its class ({listed})"
        yield row.with_outcome("skipped", (field, message))
        return
    try:
        identifier, repairs = repair.repair_identifier(published)
    except repair.Unrepairable as error:
        yield row.with_outcome("refused", (field, str(error)))
        return
    links, left_out = record_links.links(row.data)
    if not links:
        yield row.with_outcome("refused", (field, f"{quoted(identifier['content'])} {_NO_LINK}"))
        return
    subject = next((k for k in links if k["mimeType"] == LINKED_ART_TYPE), links[0])["targetUrl"]
    for key_type in key_types:
        data = {
            "namespace": scheme.namespace,
            "identificationKeyType": key_type.ai,
            "identificationKey": identifier["content"],
            "description": record_links.title(row.data),
            "responses": links,
            "linkedArt": identifier,
            "subject": subject,
        }
        yield row._replace(
            data=data, messages=[(field, warning) for warning in (*repairs, *left_out)]
        )
