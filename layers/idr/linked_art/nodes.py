"""Reading members of published records, whichever way they are written."""

import re
from typing import Any

from idr.domain import Document, aat

# As Linked Art and CIDOC CRM have them.
_CLASSES = {
    **dict.fromkeys(("identifier", "e42_identifier"), "Identifier"),
    **dict.fromkeys(("name", "e41_appellation", "e33_e41_linguistic_appellation"), "Name"),
}


def items(node: Document, name: str) -> list[Document]:
    """Return a member as a list of objects, whether it is an array, one object or a bare id."""
    value = node.get(name)
    listed = value if isinstance(value, list) else [value]
    return [{"id": v} if isinstance(v, str) else v for v in listed if isinstance(v, str | dict)]


def classes(node: Document) -> set[str]:
    """Return the full URIs of the Types that a node is `classified_as`."""
    return {aat.expand(plain_text(kind.get("id"))) for kind in items(node, "classified_as")}


def plain_text(value: Any) -> str:
    """Return the text of a string, number or language object. Of a list, prefer the English."""
    if isinstance(value, list):
        english = [v for v in value if isinstance(v, dict) and v.get("@language") == "en"]
        return plain_text((english or value)[0]) if value else ""
    if isinstance(value, dict):
        return plain_text(value.get("@value"))
    return "" if value is None or isinstance(value, bool) else str(value)


def class_of(node: Document) -> str:
    """Return `Identifier` or `Name`, however the node's `type` spells that, or else that `type`."""
    stated = node.get("type", node.get("@type"))
    names = [plain_text(name) for name in (stated if isinstance(stated, list) else [stated])]
    known = (_CLASSES.get(re.split("[/#:]", name.strip())[-1].lower()) for name in names)
    return next(filter(None, known), ", ".join(names))
