"""Answering with a linkset or a tie in the form that is asked for: JSON, JSON-LD, text or HTML."""

from idr.domain import Document, negotiation
from idr.domain.links import vocabulary
from idr.domain.resolution import linksets, recall_notices
from idr.domain.resolution.link_choice import Choice
from idr.domain.resolution.lookup import Level, Lookup
from idr.web.request import Request
from idr.web.response import Response, json_response
from idr.web.scan_responses import CONTEXT_LINK

_HTML = "text/html"
_JSON_LD = "application/ld+json"
# The first wins among types that are wanted equally.
_OFFERED = (linksets.JSON_TYPE, "application/json", linksets.TEXT_TYPE, _JSON_LD, _HTML)

_INLINE_CONTEXT = {
    "@vocab": "http://www.iana.org/assignments/relation/",
    "gs1": vocabulary.GS1_URI,
    "dcterms": "http://purl.org/dc/terms/",
    "linkset": "@graph",
    "anchor": "@id",
    "href": "@id",
    "itemDescription": "dcterms:description",
    "title": "dcterms:title",
    "type": "dcterms:format",
    "hreflang": "dcterms:language",
    "context": "dcterms:coverage",
    **{key: vocabulary.UNTP_URI + key for key in vocabulary.UNTP},
}


def listed_levels(lookup: Lookup) -> list[Level]:
    """Return the levels that a linkset lists, with the notice of any recall that may apply."""
    return (recall_notices.with_notices(lookup) if lookup.recalls else lookup).listed_levels


def linkset(request: Request, lookup: Lookup, levels: list[Level], link_header: str) -> Response:
    """Return the linkset of `levels`, in the media type that the client prefers."""
    document = linksets.linkset(lookup, levels)
    media_type = _media_type(request)
    if media_type == _HTML:
        from .pages import link_pages

        levels = lookup.readable_levels if lookup.recalls else levels  # its boxes show the notices
        page = link_pages.linkset(lookup, levels, _as_json_ld(document), request)
        return page.with_headers({"Link": link_header})
    return _data_response(document, media_type, 200, link_header)


def tie(request: Request, lookup: Lookup, choice: Choice, link_header: str) -> Response:
    """Return a 300 that lists the tied links: a page for a browser, or else a JSON linkset."""
    if request.is_from_a_browser:
        from .pages import link_pages

        return link_pages.tie(lookup, choice, request).with_headers({"Link": link_header})
    document = linksets.tie(lookup, choice.level, choice.links)
    return _data_response(document, linksets.JSON_TYPE, 300, link_header)


def _data_response(document: Document, media_type: str, status: int, link_header: str) -> Response:
    if media_type == linksets.TEXT_TYPE:
        headers = {"Content-Type": media_type, "Link": link_header}
        return Response(status, headers, linksets.as_text(document).encode())
    if media_type == _JSON_LD:
        document = _as_json_ld(document)
    else:
        link_header += f", {CONTEXT_LINK}"
    return json_response(document, status, media_type).with_headers({"Link": link_header})


def _media_type(request: Request) -> str:
    """Choose a linkset's media type from the `Accept` header."""
    ranges = request.accept
    if not ranges:
        # GS1 asks for a page here (GS1-23), but clients that say `all` expect JSON.
        return linksets.JSON_TYPE if request.parameter("linkType") == "all" else _HTML
    return max(
        _OFFERED,
        key=lambda t: (negotiation.media_weight(ranges, t), negotiation.named_weight(ranges, t)),
    )


def _as_json_ld(document: Document) -> Document:
    return {"@context": _INLINE_CONTEXT, **document}
