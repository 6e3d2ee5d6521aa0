"""What a scheme keeps of its past, so that no edit breaks a printed code.

The member `former` holds:

* `editions`: the parts and standard that the scheme has had, each `until` a moment;
* `renamed`: groups of `ai` codes that name one part;
* `standardChanged`: when GS1's rules came or went, which decides how a key's prefixes are read.
"""

from collections.abc import Iterator
from operator import attrgetter

from idr.domain import documents
from idr.domain.documents import Document
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme

# What an edition keeps of each part: what names the part, and what reads its values.
_NAMES = ("ai", "shortcode", "title")
_KEPT_MEMBERS = (*_NAMES, "type", "regex", "qualifiers", "classifiedAs", "fold", "path")


def with_previous_edition(
    old: Scheme, document: Document, now: str, *, is_in_use: bool
) -> Document:
    """`document`, with the past of the scheme that it replaces. A draft leaves no edition."""
    new = Scheme.from_document(document)
    past = _joined(old.document.get("former") or {}, document.get("former") or {})
    if old.is_gs1 != new.is_gs1:
        past["standardChanged"].append(now)
    if is_in_use and _grammar(old) != _grammar(new):
        past = _joined(past, _as_past(old, new, now))
    return _with_past(document, past)


def with_editions_of(scheme: Scheme, other: Scheme) -> Document:
    """The scheme, able to read records that were stored under another."""
    past = _joined(scheme.document.get("former") or {}, {})
    known = [_grammar(edition) for edition in scheme.editions]
    for edition in other.editions:
        if _grammar(edition) not in known:
            past = _joined(past, _as_past(edition, scheme, ""))
    renamed = (other.document.get("former") or {}).get("renamed") or []
    return _with_past(scheme.document, _joined(past, {"renamed": renamed}))


def renamed_parts(
    old: Scheme, new: Scheme
) -> Iterator[tuple[ApplicationIdentifier, ApplicationIdentifier]]:
    """Each part that went, with the one part that came in its place and is like it."""
    removed, added = _lacking(old, new), _lacking(new, old)
    for field in ("shortcode", "title", "regex"):
        trait = attrgetter("type", field)
        for part in list(removed):
            alike = [other for other in removed if trait(other) == trait(part)]
            matches = [other for other in added if trait(other) == trait(part)]
            if len(alike) == len(matches) == 1:
                removed.remove(part)
                added.remove(matches[0])
                yield part, matches[0]


def path_parts(scheme: Scheme) -> list[ApplicationIdentifier]:
    """The parts that a path can hold."""
    return [p for p in {p.ai: p for p in scheme.names.values()}.values() if p.type != "D"]


def _lacking(scheme: Scheme, other: Scheme) -> list[ApplicationIdentifier]:
    codes = {part.ai for part in path_parts(other)}
    return [part for part in path_parts(scheme) if part.ai not in codes]


def _grammar(scheme: Scheme) -> object:
    """All that decides how a path is read."""
    bare = [p._replace(title="", classified_as=(), passes_suffix=False) for p in path_parts(scheme)]
    return scheme.is_gs1, {p._replace(qualifiers=tuple(sorted(p.qualifiers))) for p in bare}


def _as_past(old: Scheme, new: Scheme, until: str) -> Document:
    kept = [
        {name: part[name] for name in _KEPT_MEMBERS if part.get(name)}
        for part in documents.objects(old.document, "applicationIdentifiers")
        if part.get("type") != "D"
    ]
    standard = old.document.get("standard")
    edition = {"until": until, "applicationIdentifiers": kept}
    return {
        "editions": [edition | ({"standard": standard} if standard else {})],
        "renamed": [{"ai": [gone.ai, heir.ai]} for gone, heir in renamed_parts(old, new)],
    }


def _joined(past: Document, more: Document) -> Document:
    def both(name: str) -> list[Document]:
        return documents.objects(past, name) + documents.objects(more, name)

    # An edition that returns keeps its place, so two clients that take turns add nothing.
    editions: dict[bytes, Document] = {}
    for edition in both("editions"):
        content = documents.dump({**edition, "until": ""})
        editions[content] = max(edition, editions.get(content, edition), key=_until)
    groups: list[list[str]] = []
    for codes in (documents.texts(group, "ai") for group in both("renamed")):
        touched = [group for group in groups if not set(codes).isdisjoint(group)]
        joined = [*(ai for group in touched for ai in group), *codes]
        groups = [*(g for g in groups if g not in touched), list(dict.fromkeys(joined))]
    return {
        "editions": list(editions.values()),
        "renamed": [{"ai": group} for group in sorted(groups)],
        "standardChanged": list(documents.texts(past, "standardChanged")),
    }


def _until(edition: Document) -> str:
    return documents.text(edition, "until")


def _with_past(document: Document, past: Document) -> Document:
    kept = {name: value for name, value in past.items() if value}
    bare = {name: value for name, value in document.items() if name != "former"}
    return bare | {"former": kept} if kept else bare
