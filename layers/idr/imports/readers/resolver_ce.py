"""Version 3 records of GS1's Resolver CE. Its version 2 files are registrations and tables."""

import re

from idr.core import documents, rules
from idr.core.documents import Document
from idr.core.schemes import Scheme
from idr.errors import InvalidInput
from idr.imports import cells
from idr.imports.readers import anchors
from idr.imports.readers.tables import qualifier_path
from idr.imports.rows import Note, Reading, Row

_WILDCARD = re.compile(r"\{[^{}]*\}")
_MEMBERS = {"linktype": "linkType", "href": "targetUrl", "type": "mimeType"}


def row(reading: Reading, read: Row) -> Row:
    try:
        return _row(reading, read)
    except InvalidInput as error:
        return read.settled("refused", *((f.field, f.message) for f in error.faults))
    except ValueError as error:
        return read.settled("refused", ("", str(error)))


def _row(reading: Reading, read: Row) -> Row:
    record = read.data
    envelope = anchors.envelope(reading, record["anchor"])
    links = [
        {_MEMBERS.get(name, name): value for name, value in link.items()}
        for link in documents.objects(record, "links")
    ]
    if any(re.search(r"\{[01]\}", _target(link)) for link in links):
        return read._replace(kind="rules", data=_as_rules(envelope, links))
    qualifiers = {
        name: cells.text(value)
        for qualifier in documents.objects(record, "qualifiers")
        for name, value in qualifier.items()
    }
    wildcards = {value: name for name, value in qualifiers.items() if _WILDCARD.fullmatch(value)}
    scheme = reading.find_scheme(envelope["namespace"]) or reading.require_default_scheme()
    fixed = {name: value for name, value in qualifiers.items() if value not in wildcards}
    envelope["qualifierPath"] = envelope["qualifierPath"].rstrip("/") + _path(
        scheme, envelope, fixed
    )
    notes = _as_templates(links, wildcards)
    # Templates share the record of the level above, whose own row names it and its default.
    if not wildcards:
        envelope["description"] = record.get("itemDescription")
        _claim_default(links, cells.link_type(cells.text(record.get("defaultLinktype"))))
    return read._replace(data=envelope | {"responses": links}, notes=notes)


def _path(scheme: Scheme, envelope: Document, qualifiers: dict[str, str]) -> str:
    return qualifier_path(scheme, envelope["identificationKeyType"], qualifiers)


def _target(link: Document) -> str:
    return cells.text(link.get("targetUrl"))


def _as_templates(links: list[Document], wildcards: dict[str, str]) -> list[Note]:
    """`{"21": "{serial}"}` matches any serial. Here that is a target with `{21}` in it."""
    notes: list[Note] = []
    for link in links if wildcards else ():
        target = _target(link)
        if not any(wildcard in target for wildcard in wildcards):
            notes.append(("qualifiers", f"{target} uses no qualifier, so it serves the key too"))
        link["targetUrl"] = _WILDCARD.sub(
            lambda m: f"{{{wildcards[m[0]]}}}" if m[0] in wildcards else m[0], target
        )
    return notes


def _claim_default(links: list[Document], link_type: str) -> None:
    """The `und` link of the default type is the fallback; without one, the first is."""
    of_type = [k for k in links if cells.link_type(cells.text(k.get("linkType"))) == link_type]
    neutral = [link for link in of_type if link.get("hreflang") == ["und"]]
    for link in (neutral or of_type)[:1]:
        link["defaultLinkType"] = True


def _as_rules(envelope: Document, links: list[Document]) -> Document:
    """An anchor that is a key prefix: `{0}` is the prefix, and `{1}` the rest."""
    prefix = envelope["identificationKey"]
    made = [
        {
            "keyType": envelope["identificationKeyType"],
            "prefix": prefix,
            "target": _target(link).replace("{0}", prefix).replace("{1}", f"{{{rules.SUFFIX}}}"),
            "linkType": cells.link_type(cells.text(link.get("linkType"))),
            "title": cells.text(link.get("title")),
        }
        for link in links
    ]
    return {"namespace": envelope["namespace"], "rules": made}
