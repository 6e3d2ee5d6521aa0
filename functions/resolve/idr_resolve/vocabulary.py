"""/voc: the link types, with titles."""

from collections.abc import Iterable, Iterator

from idr.domain.documents import Document
from idr.domain.identifiers.identifier import split_path
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import vocabulary
from idr.errors import NotFound, quoted
from idr.registry import Registry
from idr.web.pages import page
from idr.web.request import Request
from idr.web.response import Response, json_response
from idr.web.words import PageLanguage


def answer(request: Request, registry: Registry) -> Response:
    name = "/".join(split_path(request.path)[1:])
    entries = _named(_standard(), vocabulary.prefixed(name))
    if not (name and entries):
        entries += _named(_own(registry.schemes.all()), name)
    if not entries:
        raise NotFound(f"{quoted(name)} is not a link type.")
    if request.is_from_a_browser:
        reader = PageLanguage.of(request)
        content = "".join(_paragraph(reader, entry) for entry in entries)
        return page(name or reader.text("link_types"), content, reader=reader)
    return json_response(entries[0] if name else entries).with_headers({"Vary": "Accept"})


def _named(entries: Iterable[Document], name: str) -> list[Document]:
    return [entry for entry in entries if name in ("", entry["type"], entry["linkType"])]


def _standard() -> Iterator[Document]:
    for prefix, entries in vocabulary.by_prefix().items():
        yield from (_entry(prefix, key, about) for key, about in entries.items())


def _own(schemes: list[Scheme]) -> Iterator[Document]:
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


def _paragraph(reader: PageLanguage, entry: Document) -> str:
    standard = vocabulary.PREFIXES.get(entry["namespace"], {}).get(entry["type"])
    is_ours = standard and vocabulary.describe(standard).items() <= entry.items()
    show = reader.english if is_ours else reader.quote
    title, text = show(entry["title"]), show(entry["description"])
    name = reader.quote(entry["linkType"])
    return f'<p class="note"><strong>{title}</strong> <small>{name}</small><br>{text}</p>'
