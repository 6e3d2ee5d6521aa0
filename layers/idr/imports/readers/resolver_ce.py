"""Reads version 3 records of GS1's Resolver Community Edition (CE).

Its version 2 files need no reader of their own: they are registrations and tables.
"""

import re

from idr.domain import Document, documents
from idr.domain.resolution import prefix_rules
from idr.errors import InvalidInput
from idr.imports.readers import resolver_urls
from idr.imports.readers.tables import qualifier_path
from idr.imports.rows import ImportContext, Row
from idr.imports.values import cells

_MEMBERS = {"linktype": "linkType", "href": "targetUrl", "type": "mimeType"}


def read_resolver_ce(context: ImportContext, row: Row) -> Row:
    """Convert a record to a registration, or to prefix rules if a target has `{0}` or `{1}`."""
    try:
        return _convert(context, row)
    except InvalidInput as error:
        return row.refused_for(error)
    except ValueError as error:
        return row.with_outcome("refused", ("", str(error)))


def _convert(context: ImportContext, row: Row) -> Row:
    record = row.data
    identity = resolver_urls.parse_anchor(context, record["anchor"])
    links = [
        {_MEMBERS.get(name, name): value for name, value in link.items()}
        for link in documents.objects(record, "links")
    ]
    if any(re.search(r"\{[01]\}", _target(link)) for link in links):
        return row._replace(kind="rules", data=_as_rules(identity, links))
    qualifiers = {
        name: cells.text(value)
        for qualifier in documents.objects(record, "qualifiers")
        for name, value in qualifier.items()
    }
    scheme = context.find_scheme(identity["namespace"]) or context.require_default_scheme()
    path = qualifier_path(scheme, identity["identificationKeyType"], qualifiers)
    identity["qualifierPath"] = identity["qualifierPath"].rstrip("/") + path
    _flag_default(links, cells.link_type(cells.text(record.get("defaultLinktype"))))
    identity |= {"description": record.get("itemDescription"), "responses": links}
    return row._replace(data=identity)


def _target(link: Document) -> str:
    return cells.text(link.get("targetUrl"))


def _flag_default(links: list[Document], link_type: str) -> None:
    """Flag the default link: of the default type, the one in language `und`, or else the first."""
    of_type = [k for k in links if cells.link_type(cells.text(k.get("linkType"))) == link_type]
    neutral = [link for link in of_type if link.get("hreflang") == ["und"]]
    for link in (neutral or of_type)[:1]:
        link["defaultLinkType"] = True


def _as_rules(identity: Document, links: list[Document]) -> Document:
    """Return prefix rules for an anchor that is a key prefix: `{0}` is that, and `{1}` the rest."""
    prefix, suffix = identity["identificationKey"], f"{{{prefix_rules.SUFFIX}}}"
    rules = [
        {
            "keyType": identity["identificationKeyType"],
            "prefix": prefix,
            "target": _target(link).replace("{0}", prefix).replace("{1}", suffix),
            "linkType": cells.link_type(cells.text(link.get("linkType"))),
            "title": cells.text(link.get("title")),
        }
        for link in links
    ]
    return {"namespace": identity["namespace"], "rules": rules}
