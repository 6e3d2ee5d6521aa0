"""Finds the identifier in another resolver's URL, whatever stem stands before it."""

import re

from idr.domain import Document, Identifier
from idr.domain.identifiers.identifier import split_path, url_segment
from idr.errors import InvalidInput, quoted
from idr.imports.rows import ImportContext


def parse_anchor(context: ImportContext, anchor: object) -> Document:
    """Return the members of a registration that name the identifier in an `anchor` URL."""
    if not isinstance(anchor, str):
        raise InvalidInput.at("anchor", "is missing: it says which identifier the links are for")
    path = re.sub(r"^\w+://[^/]*|[?#].*", "", anchor.strip())
    if ark := _as_an_ark(context, path):
        return ark
    segments = split_path(path, "anchor")[-30:]
    for start in range(len(segments) % 2, len(segments), 2):
        named = context.find_scheme(segments[start - 1]) if start else None
        scheme = named or context.default_scheme()
        if scheme and scheme.had_key_type(segments[start]):
            return {
                "namespace": scheme.namespace,
                "identificationKeyType": segments[start],
                "identificationKey": segments[start + 1],
                "qualifierPath": "/" + "/".join(map(url_segment, segments[start + 2 :])),
            }
    scheme = context.require_default_scheme()
    raise InvalidInput.at("anchor", f"{quoted(anchor)} names no key type of {scheme.namespace}")


def _as_an_ark(context: ImportContext, path: str) -> Document | None:
    """Return the members that name the ARK in a path, if it has one and the scheme is for ARKs."""
    label = re.search("(?:^|/)(ark:.+)", path, re.IGNORECASE)
    schemes = (context.default_scheme(), context.find_scheme("ark")) if label else ()
    for scheme in filter(None, schemes):
        for part in scheme.key_types:
            if label and part.is_ark:
                return Identifier(scheme.namespace, part.ai, label[1]).to_members()
    return None
