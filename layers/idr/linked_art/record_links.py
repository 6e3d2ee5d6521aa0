"""The useful links of a Linked Art record, in the 1.0 form and the older ones."""

import re
from collections.abc import Iterator
from typing import Any

from idr.domain import Document, aat
from idr.domain.links import targets
from idr.domain.resolution.linksets import LINKED_ART_TYPE
from idr.limits import TEXT_CHARACTERS
from idr.linked_art.nodes import class_of, classes, items, plain_text
from idr.models.links import MEDIA_TYPE

_IIIF = "iiif.io/api/presentation"
_MAX_OF_A_KIND = 50


def links(record: Document) -> tuple[list[Document], list[str]]:
    """Return the record's links, default first, and a message for each URL that was left out."""
    name = title(record)
    carriers = list(_digital(record, "subject_of", "digitally_carried_by"))
    images = list(_digital(record, "representation", "digitally_shown_by"))
    found = [
        *(_link("describedby", url, name, "text/html") for url, c in carriers if _is_page(c)),
        _link("describedby", record.get("id"), f"{name} (Linked Art)", LINKED_ART_TYPE),
        *(_link("alternate", u, f"{name} (IIIF)", _format(c)) for u, c in carriers if _is_iiif(c)),
        *(_link("preview", u, f"{name} (image)", _format(c)) for u, c in images[:_MAX_OF_A_KIND]),
        *(_link("related", other.get("id"), name, "") for other in items(record, "equivalent")),
    ]
    problems = [(link, targets.url_problem(url)) for link in found if (url := link["targetUrl"])]
    good = [link for link, problem in problems if not problem]
    for link in good[:1]:
        link["defaultLinkType"] = True
    return good, [f"left out a link, which is no target: {p}" for _, p in problems if p]


def title(record: Document) -> str:
    """Return the record's primary name, or else another name, its label or "Untitled"."""
    names = [item for item in items(record, "identified_by") if class_of(item) == "Name"]
    names.sort(key=lambda name: aat.PRIMARY_NAME not in classes(name))
    texts = [name.get("content", name.get("value")) for name in names]
    texts += [record.get("_label"), record.get("label")]
    candidates = (plain_text(text).strip() for text in texts)
    return next(filter(None, candidates), "Untitled")[: TEXT_CHARACTERS - 100]


def _digital(record: Document, member: str, carried_by: str) -> Iterator[tuple[Any, Document]]:
    """Yield the URL of each digital object under a member, with the node that describes it."""
    for work in items(record, member):
        digital = items(work, carried_by)
        if not digital:
            yield work.get("id"), work
        for carrier in digital:
            services = items(carrier, "digitally_available_via")
            indirect = (place for service in services for place in items(service, "access_point"))
            for place in items(carrier, "access_point") or indirect:
                yield place.get("id"), carrier


def _is_page(carrier: Document) -> bool:
    is_html = plain_text(carrier.get("format")).startswith("text/html")
    return (is_html or aat.WEB_PAGE in classes(carrier)) and not _is_iiif(carrier)


def _is_iiif(carrier: Document) -> bool:
    standards = [standard.get("id") for standard in items(carrier, "conforms_to")]
    return any(_IIIF in plain_text(text) for text in (*standards, carrier.get("format")))


def _format(carrier: Document) -> str:
    stated = plain_text(carrier.get("format"))
    if len(stated) < 500 and re.fullmatch(MEDIA_TYPE, stated, re.ASCII):
        return stated
    return "application/ld+json" if _is_iiif(carrier) else ""


def _link(link_type: str, url: Any, name: str, media_type: str) -> Document:
    # A published URL is never a template.
    target = plain_text(url).strip().replace("{", "%7B").replace("}", "%7D")
    return {"linkType": link_type, "targetUrl": target, "title": name, "mimeType": media_type}
