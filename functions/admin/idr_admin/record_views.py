"""Reading a record's name from a request, and showing records in answers."""

from collections.abc import Sequence
from urllib.parse import parse_qsl

from idr import clock
from idr.domain import Document, Identifier, Record, Scheme, brands
from idr.domain.records import default_link
from idr.errors import Fault, raise_if_any
from idr.services.effects.watch import Watch
from idr.services.record_refs import RecordRef
from idr.web.authenticated import Reply
from idr.web.effects import reply_with_effects

from .api import api

_REF_PARAMETERS = ("namespace", "identificationKeyType", "identificationKey", "qualifierPath")
_PARAMETERS = (*_REF_PARAMETERS, "dryRun")


def exact_ref(namespace: str, key_type: str, key: str, qualifier_path: str) -> RecordRef:
    """Return the record that a write names, refusing any unknown or repeated query parameter.

    With a misspelt `qualifierPath`, or one split at a `;`, the write would go to another
    record.
    """
    names = [name for name, _ in parse_qsl(api.sent.query, keep_blank_values=True)]
    raise_if_any(
        Fault(name, "is not part of a record's name; percent-encode each value")
        for name in names
        if name not in _PARAMETERS
    )
    raise_if_any(Fault(name, "is given twice") for name in _PARAMETERS if names.count(name) > 1)
    return RecordRef(namespace, key_type, key, qualifier_path)


def name_of(identifier: Identifier, scheme: Scheme | None = None, spelling: str = "") -> Document:
    """Return the members that name an identifier's record in a request, and its URL."""
    url = brands.listed_url(api.registry.base, scheme, identifier, spelling)
    return identifier.to_members() | {"resolverUri": url}


def view(record: Record) -> Document:
    """Return a record as the API shows it, with its URL, its default link and any moves."""
    scheme = api.registry.schemes.for_records(record.identifier.namespace)
    default = default_link.current(record.links, clock.timestamp())
    document = record.to_document() | {
        "resolverUri": brands.permanent_url(
            api.registry.base, scheme, record.identifier._replace(key=record.key)
        ),
        "defaultLinkId": default and default.id,
        "recalls": [recall.to_document() for recall in record.recalls],
    }
    document.pop("mergedLinks", None)
    if record.is_reserved:
        document["reserved"] = True
    if record.moved_to:
        document["movedTo"] = name_of(record.moved_to, scheme)
    if record.moving:
        document["movingTo"] = name_of(record.moving.to, scheme)
    if record.moved_from:
        document["movedFrom"] = [name_of(former, scheme) for former in record.moved_from]
    return document


def reply_with_record(
    watch: Watch, record: Record, warnings: Sequence[str] = (), **more: object
) -> Reply:
    """Answer a write with the record as it now is, without its history, and with the effects."""
    document = view(record) | more
    del document["versionHistory"]
    return reply_with_effects(watch, record, document, warnings)
