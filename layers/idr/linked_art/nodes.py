"""Reading members of published records, whichever way they are written."""

import re
from typing import Any

from idr.domain import aat
from idr.domain.documents import Document

# As Linked Art and CIDOC CRM have them.
_CLASSES = {
    **dict.fromkeys(("identifier", "e42_identifier"), "Identifier"),
    **dict.fromkeys(("name", "e41_appellation", "e33_e41_linguistic_appellation"), "Name"),
}


def items(node: Document, name: str) -> list[Document]:
    """A member as an array of objects, whether it is one, a single object or a bare id."""
    value = node.get(name)
    listed = value if isinstance(value, list) else [value]
    return [{"id": v} if isinstance(v, str) else v for v in listed if isinstance(v, str | dict)]


def classes(node: Document) -> set[str]:
    return {aat.expand(plain_text(kind.get("id"))) for kind in items(node, "classified_as")}


def plain_text(value: Any) -> str:
    """Text from a string, a number, a language object or a list of those."""
    if isinstance(value, list):
        english = [v for v in value if isinstance(v, dict) and v.get("@language") == "en"]
        return plain_text((english or value)[0]) if value else ""
    if isinstance(value, dict):
        return plain_text(value.get("@value"))
    return "" if value is None or isinstance(value, bool) else str(value)


def class_of(node: Document) -> str:
    """`Identifier` or `Name`, however its `type` spells that; else its `type` as it is."""
    stated = node.get("type", node.get("@type"))
    names = [plain_text(name) for name in (stated if isinstance(stated, list) else [stated])]
    known = (_CLASSES.get(re.split("[/#:]", name.strip())[-1].lower()) for name in names)
    return next(filter(None, known), ", ".join(names))
