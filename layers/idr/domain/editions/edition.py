"""Keeping a scheme's former editions in its document, so that no edit breaks a printed code.

The member `former` holds:

* `editions`: the parts and standard that the scheme has had, each `until` a moment;
* `renamed`: groups of `ai` codes that name one part;
* `standardChanged`: when GS1's rules came or went, which decides how an API key's prefixes are
  read.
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
    """Return `document`, which replaces the scheme `old`, with `former` brought up to date.

    `old` becomes an edition only if it is in use, and the edit changes how a path is parsed.
    """
    new = Scheme.from_document(document)
    former = _joined(old.document.get("former") or {}, document.get("former") or {})
    if old.is_gs1 != new.is_gs1:
        former["standardChanged"].append(now)
    if is_in_use and _grammar(old) != _grammar(new):
        former = _joined(former, _as_former(old, new, now))
    return _with_former(document, former)


def with_editions_of(scheme: Scheme, other: Scheme) -> Document:
    """Return the scheme's document with the editions of `other` that it lacks.

    It can then read records that were stored under `other`. These editions have no `until`.
    """
    former = _joined(scheme.document.get("former") or {}, {})
    known = [_grammar(edition) for edition in scheme.editions]
    for edition in other.editions:
        if _grammar(edition) not in known:
            former = _joined(former, _as_former(edition, scheme, ""))
    renamed = (other.document.get("former") or {}).get("renamed") or []
    return _with_former(scheme.document, _joined(former, {"renamed": renamed}))


def renamed_parts(
    old: Scheme, new: Scheme
) -> Iterator[tuple[ApplicationIdentifier, ApplicationIdentifier]]:
    """Yield each part whose `ai` was changed, as it was and as it is.

    A removed part and an added one are the same part if they alone share a type and a shortcode, or
    failing that a title, or failing that a pattern.
    """
    removed, added = _parts_not_in(old, new), _parts_not_in(new, old)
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
    """Return the key types and qualifiers, which are the parts that a path can hold."""
    return [p for p in {p.ai: p for p in scheme.names.values()}.values() if p.type != "D"]


def _parts_not_in(scheme: Scheme, other: Scheme) -> list[ApplicationIdentifier]:
    codes = {part.ai for part in path_parts(other)}
    return [part for part in path_parts(scheme) if part.ai not in codes]


def _grammar(scheme: Scheme) -> object:
    """Return all that decides how a path is parsed, in a form that can be compared."""
    bare = [p._replace(title="", classified_as=(), passes_suffix=False) for p in path_parts(scheme)]
    return scheme.is_gs1, {p._replace(qualifiers=tuple(sorted(p.qualifiers))) for p in bare}


def _as_former(old: Scheme, new: Scheme, until: str) -> Document:
    """Return a `former` member with `old` as its one edition, and the parts that `new` renames."""
    kept = [
        {name: part[name] for name in _KEPT_MEMBERS if part.get(name)}
        for part in documents.objects(old.document, "applicationIdentifiers")
        if part.get("type") != "D"
    ]
    standard = old.document.get("standard")
    edition = {"until": until, "applicationIdentifiers": kept}
    return {
        "editions": [edition | ({"standard": standard} if standard else {})],
        "renamed": [{"ai": [removed.ai, added.ai]} for removed, added in renamed_parts(old, new)],
    }


def _joined(former: Document, more: Document) -> Document:
    """Merge two `former` members. Groups of renamed codes that overlap become one group."""

    def both(name: str) -> list[Document]:
        return documents.objects(former, name) + documents.objects(more, name)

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
        "standardChanged": list(documents.texts(former, "standardChanged")),
    }


def _until(edition: Document) -> str:
    return documents.text(edition, "until")


def _with_former(document: Document, former: Document) -> Document:
    kept = {name: value for name, value in former.items() if value}
    bare = {name: value for name, value in document.items() if name != "former"}
    return bare | {"former": kept} if kept else bare
