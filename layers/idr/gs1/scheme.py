"""The built-in GS1 scheme."""

from typing import Any

from idr.gs1.primary_keys import KEYS, QUALIFIERS, Element

GS1_URI = "https://ref.gs1.org/voc/"


def document() -> dict[str, Any]:
    """Return the document of the built-in GS1 scheme."""
    keys = [_part(ai, element, "I") for ai, element in KEYS.items()]
    qualifiers = [_part(ai, element, "Q") for ai, element in QUALIFIERS.items()]
    return {
        "namespace": "gs1",
        "namespaceURI": GS1_URI,
        "standard": "gs1",
        "earlierTargets": "credentials",
        "applicationIdentifiers": keys + qualifiers,
    }


def _part(ai: str, element: Element, kind: str) -> dict[str, Any]:
    return {
        "title": element.title,
        "label": element.shortcode.upper(),
        "shortcode": element.shortcode,
        "ai": ai,
        "type": kind,
        "regex": element.pattern,
        "qualifiers": [name for sequence in element.sequences for name in sequence],
    }
