"""The built-in GS1 scheme."""

from idr.core.documents import Document
from idr.core.vocabulary import GS1_URI
from idr.gs1.table import KEYS, QUALIFIERS, Element


def document() -> Document:
    keys = [_part(ai, element, "I") for ai, element in KEYS.items()]
    qualifiers = [_part(ai, element, "Q") for ai, element in QUALIFIERS.items()]
    return {
        "namespace": "gs1",
        "namespaceURI": GS1_URI,
        "standard": "gs1",
        "applicationIdentifiers": keys + qualifiers,
    }


def _part(ai: str, element: Element, kind: str) -> Document:
    return {
        "title": element.title,
        "label": element.shortcode.upper(),
        "shortcode": element.shortcode,
        "ai": ai,
        "type": kind,
        "regex": element.pattern,
        "qualifiers": [name for sequence in element.sequences for name in sequence],
    }
