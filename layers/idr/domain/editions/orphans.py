"""Orphans: records that no edition of their scheme can read, and an edition that would."""

from collections.abc import Iterable

from idr.domain.documents import Document
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.editions.record_locations import candidate_locations
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.errors import InvalidInput

Shape = tuple[str, ...]  # the codes of a key type and its qualifiers


def is_orphan(scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if the record's own URL fails to find it, or finds it in only one spelling."""
    _, ai, key, qualifiers = identifier
    try:
        candidates = parse_all_editions(scheme, ai, key, qualifiers)
    except InvalidInput as error:
        return error.faults[0].code in ("key-type", "qualifier")
    return all(location != identifier for _, location in candidate_locations(scheme, candidates))


def shape(identifier: Identifier) -> Shape:
    """Return the identifier's `ai` codes, such as `("01", "10")`."""
    return tuple(ai for ai, _ in identifier.pairs)


def edition(scheme: Scheme, shapes: Iterable[Shape]) -> Scheme:
    """Return an edition that can parse identifiers of these shapes.

    Its patterns match nothing, so it serves what is stored and admits nothing new.
    """
    parts: dict[str, Document] = {}
    for ai, *qualifiers in sorted(shapes):
        listed = parts.setdefault(ai, _part(scheme, ai, "I")).setdefault("qualifiers", [])
        listed += [code for code in qualifiers if code not in listed]
        for code in qualifiers:
            parts.setdefault(code, _part(scheme, code, "Q"))
    document = {"namespace": scheme.namespace, "applicationIdentifiers": list(parts.values())}
    return Scheme.from_document(document)


def _part(scheme: Scheme, ai: str, kind: str) -> Document:
    known = scheme.part(ai)
    names = {"shortcode": known.shortcode, "title": known.title} if known else {}
    return {"ai": ai, "shortcode": ai, "title": ai, "type": kind, "regex": "[]", **names}
