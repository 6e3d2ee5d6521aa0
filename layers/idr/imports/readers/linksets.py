"""Reads RFC 9264 linksets in JSON. Each target becomes a row, numbered by its link context."""

import re
from collections.abc import Iterator
from typing import Any

from idr.domain import Document
from idr.domain.links import link_types, vocabulary
from idr.domain.links.link import UNTP_ATTRIBUTES
from idr.errors import InvalidInput
from idr.imports.readers import resolver_urls
from idr.imports.rows import IN_LINKSET, ImportContext, Row
from idr.imports.values import cells

_DEFAULT, _VARIANTS = "gs1:defaultLink", "gs1:defaultLinkMulti"
_METADATA = "has an object with no anchor and no links, such as one that describes the file"
_SAME_NAME = ("title", "hreflang", "context", "fwqs", *UNTP_ATTRIBUTES)
_MEMBERS = {"href": "targetUrl", "type": "mimeType"} | {name: name for name in _SAME_NAME}


def read_linkset(context: ImportContext, row: Row) -> Iterator[Row]:
    """Yield a row for each target of the linkset in `row.data`."""
    entries = row.data["linkset"]
    for entry in entries if isinstance(entries, list) else [entries]:
        try:
            if not isinstance(entry, dict):
                raise InvalidInput.at("linkset", "must be an array of link context objects")
            if "anchor" not in entry and not any(map(is_target_list, entry.values())):
                yield row.with_outcome("skipped", ("linkset", _METADATA))
                continue
            identity = resolver_urls.parse_anchor(context, entry.get("anchor"))
        except InvalidInput as error:
            yield row.refused_for(error)
        else:
            description = entry.get("description", entry.get("itemDescription"))
            yield from _link_rows(context, row, entry, identity | {"description": description})


def is_target_list(member: Any) -> bool:
    """Return True if a member of a JSON object is an array of link targets."""
    return isinstance(member, list) and any(isinstance(t, dict) and "href" in t for t in member)


def _link_rows(context: ImportContext, row: Row, entry: Document, head: Document) -> Iterator[Row]:
    """Yield the rows of one link context. `head` has the members that describe its record."""
    typed = [
        (_link_type(context, head["namespace"], relation), target)
        for relation, targets in entry.items()
        if isinstance(targets, list)
        for target in targets
    ]
    default = next((_href(t) for link_type, t in typed if link_type == _DEFAULT), None)
    # GS1 repeats each default under a descriptive type. Those repeats are no links of their own.
    hrefs = {_href(t) for link_type, t in typed if link_type not in (_DEFAULT, _VARIANTS)}
    if not typed:
        yield row.with_outcome("skipped", ("linkset", "has a link context with no links"))
    for link_type, target in typed:
        if link_type in (_DEFAULT, _VARIANTS):
            if _href(target) in hrefs:
                continue
            hrefs.add(_href(target))
            link_type = ""
        if not isinstance(target, dict):
            problem = ("linkset", "has a target that is not an object")
            yield row._replace(data=dict(head)).refused_with_data(problem)
        elif "predecessor-version" in str(target.get("rel")):
            yield row.with_outcome("skipped", ("rel", f"{_href(target)} is an earlier target"))
        else:
            link = _link(target) | {"linkType": link_type}
            if _href(target) == default:
                link["defaultLinkType"], default = True, None
            yield row._replace(data=head | {"responses": [link], IN_LINKSET: True})


def _link(target: Document) -> Document:
    link = {ours: target[theirs] for theirs, ours in _MEMBERS.items() if theirs in target}
    match target.get("title*"):
        case [{"value": title}, *_]:
            link.setdefault("title", title)
    return link


def _href(target: Any) -> str:
    return str(target.get("href")) if isinstance(target, dict) else ""


def _link_type(context: ImportContext, namespace: str, relation: str) -> str:
    """Return the link type for a relation, which may be a URI in another resolver's vocabulary."""
    link_type = cells.link_type(relation)
    scheme = context.find_scheme(namespace)
    if "/" not in link_type or scheme is None:
        return link_type
    key = re.split("[/#]", relation)[-1]
    stem = relation.removesuffix(key)
    if stem.endswith("/voc/") or stem == link_types.namespace_uri(scheme, ""):
        if key not in scheme.link_types and (key in vocabulary.GS1 or key in vocabulary.UNTP):
            return cells.link_type(key)
        return f"{namespace}:{key}"
    return link_type
