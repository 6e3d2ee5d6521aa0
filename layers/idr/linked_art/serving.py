"""A record as a Linked Art Identifier that stands alone."""

from idr.domain import Document, Identifier, Record, Scheme, aat

CONTEXT = "https://linked.art/ns/v1/linked-art.json"


def identifier(scheme: Scheme, record: Record, uri: str) -> Document:
    """Return the record as a Linked Art Identifier whose `id` is `uri`."""
    stored = record.linked_art or _derived(scheme, record)
    # This is the whole Identifier, so it cannot say that there is more elsewhere.
    members = {k: v for k, v in stored.items() if k not in ("@context", "id", "_complete")}
    if record.moved_from:
        statements = members.get("referred_to_by") or []
        members["referred_to_by"] = [*statements, *map(_former_number, record.moved_from)]
    return {"@context": CONTEXT, "id": uri, "type": "Identifier", **members}


def _former_number(former: Identifier) -> Document:
    """Return a statement that names a former number, since an Identifier cannot hold another."""
    return {"type": "LinguisticObject", "content": f"Former number: {former.key}"}


def _derived(scheme: Scheme, record: Record) -> Document:
    """Make an Identifier's members from the key type, for a record that has none stored."""
    key_type = scheme.part(record.identifier.ai)
    if key_type is None:
        return {"content": record.key}
    title = key_type.title or key_type.shortcode
    derived: Document = {
        "_label": title,
        "content": record.key,
        "identified_by": [{"type": "Name", "content": title}],
    }
    if key_type.classified_as:
        # The others are further spellings that an import should recognise.
        uri = aat.expand(key_type.classified_as[0])
        derived["classified_as"] = [{"id": uri, "type": "Type", "_label": title}]
    return derived
