"""Converts Resolver CE's wildcards to target templates.

There, `/21/{serial}` matches any serial. Here that is a target with `{21}` in it.
"""

import re

from idr.domain import Document
from idr.domain.links.link import DEFAULT_FLAGS
from idr.imports.rows import FieldMessage
from idr.imports.values import cells

WILDCARD = re.compile(r"\{[^{}/]*\}")
_PAIR = re.compile(rf"/([^/]+)/({WILDCARD.pattern})(?=/|$)")


def as_templates(data: Document) -> list[FieldMessage]:
    """Rewrite in place a registration whose `qualifierPath` has wildcards, and return warnings."""
    path = cells.text(data.get("qualifierPath"))
    names = {wildcard: name for name, wildcard in _PAIR.findall(path)}
    if not names or not isinstance(data.get("responses"), list):
        return []
    # Templates share the record of the level above, whose own rows name it and its defaults.
    data |= {"qualifierPath": _PAIR.sub("", path), "description": "", "itemDescription": ""}
    warnings: list[FieldMessage] = []
    for link in (link for link in data["responses"] if isinstance(link, dict)):
        target = cells.text(link.get("targetUrl"))
        if not any(wildcard in target for wildcard in names):
            message = f"{target} uses no qualifier, so it serves the key too"
            warnings.append(("qualifierPath", message))
        link["targetUrl"] = WILDCARD.sub(lambda m: f"{{{names.get(m[0], m[0][1:-1])}}}", target)
        for flag in (*DEFAULT_FLAGS, "defaultLinktype"):
            link.pop(flag, None)
    return warnings
