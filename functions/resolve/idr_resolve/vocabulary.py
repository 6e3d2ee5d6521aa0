"""/voc: the standard link types and the schemes' own, with their titles."""

from collections.abc import Iterable, Iterator

from idr.domain import Document, Scheme
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import vocabulary
from idr.errors import NotFound, quoted
from idr.registry import Registry
from idr.web.pages import page
from idr.web.request import Request
from idr.web.response import Response, json_response
from idr.web.words import PageLanguage


def answer(request: Request, registry: Registry) -> Response:
    """Describe all link types, or the one that the path names, as JSON or as a page."""
    name = "/".join(split_path(request.path)[1:])
    entries = _matching(_standard_entries(), vocabulary.prefixed(name))
    if not (name and entries):
        entries += _matching(_scheme_entries(registry.schemes.all()), name)
    if not entries:
        raise NotFound(f"{quoted(name)} is not a link type.")
    if request.is_from_a_browser:
        language = PageLanguage.from_request(request)
        content = "".join(_paragraph(language, entry) for entry in entries)
        return page(name or language.text("link_types"), content, language=language)
    return json_response(entries[0] if name else entries).with_headers({"Vary": "Accept"})


def _matching(entries: Iterable[Document], name: str) -> list[Document]:
    """Return the entries that have this name, with or without its prefix, or all if it is empty."""
    return [entry for entry in entries if name in ("", entry["type"], entry["linkType"])]


def _standard_entries() -> Iterator[Document]:
    for prefix, entries in vocabulary.by_prefix().items():
        yield from (_entry(prefix, key, about) for key, about in entries.items())


def _scheme_entries(schemes: list[Scheme]) -> Iterator[Document]:
    for scheme in schemes:
        for key, about in scheme.link_types.items():
            yield _entry(scheme.namespace, key, about if isinstance(about, dict) else {})


def _entry(prefix: str, key: str, about: Document) -> Document:
    return {
        "linkType": f"{prefix}:{key}",
        "namespace": prefix,
        "type": key,
        "title": str(about.get("title", key)),
        "description": str(about.get("description", "")),
    }


def _paragraph(language: PageLanguage, entry: Document) -> str:
    standard = vocabulary.PREFIXES.get(entry["namespace"], {}).get(entry["type"])
    is_built_in = standard and vocabulary.describe(standard).items() <= entry.items()
    show = language.english if is_built_in else language.quote
    title, text = show(entry["title"]), show(entry["description"])
    name = language.quote(entry["linkType"])
    return f'<p class="note"><strong>{title}</strong> <small>{name}</small><br>{text}</p>'
