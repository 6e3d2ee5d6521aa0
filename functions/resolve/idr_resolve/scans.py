"""Answering a scan: a redirect, a linkset or a tie."""

from urllib.parse import parse_qsl

from idr.domain import negotiation
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import targets
from idr.domain.resolution import choice as resolution
from idr.domain.resolution import linksets, lookup, selection
from idr.domain.resolution.lookup import Lookup
from idr.domain.resolution.selection import Preferences
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import look_up
from idr.web import scan_events, scan_responses
from idr.web.request import Request
from idr.web.response import Headers, Response

# An ARK's `?info` and `??`, each also as a REST API hands it on.
_INFO = ("info", "info=", "?", "%3F=")


def answer(request: Request, registry: Registry) -> Response:
    def attempt(schemes: SchemeSource) -> Response:
        role = request.parameter("accessRole")
        located, found = look_up.find(registry, schemes, split_path(request.path), role)
        scan_events.set_lookup(found)
        asked = _with_query(request, located.query) if located.query else request
        try:
            response = _respond(asked, found, registry.settings.app_name)
        except lookup.Moved as moved:
            response = scan_responses.redirect_moved(moved, asked, schemes)
        return scan_responses.limit_cache_to_dates(
            response, found, registry.settings.resolve_cache_seconds
        )

    return scan_responses.answer_and_count(request, registry, attempt)


def preflight_links(request: Request, registry: Registry) -> Headers:
    """GS1's test suite looks for the linkset link in the answer to OPTIONS."""
    uri = targets.to_uri(registry.base + request.path.rstrip("/"))
    return {"Link": scan_responses.linkset_link(uri, "linkset")} if len(uri) < 4000 else {}


def _with_query(request: Request, held: str) -> Request:
    """The request as its long form would have been. Of a repeated name, the visible one counts."""
    parameters = dict(reversed(parse_qsl(held))) | request.parameters
    query = f"{held}&{request.query}" if request.query else held
    return request._replace(query=query, parameters=parameters)


def _respond(request: Request, found: Lookup, operator: str) -> Response:
    if request.query in _INFO and found.scheme.document.get("standard") == "ark" and not found.rule:
        from idr.domain.resolution import ark

        text = ark.info(found, operator).encode(errors="replace")
        return Response(200, {"Content-Type": "text/plain; charset=utf-8"}, text)
    link_type = look_up.requested_link_type(found, request.parameter("linkType"))
    language = request.parameter("language") or request.header("accept-language")
    languages = negotiation.parse_ranges(language)
    anchor = found.anchor()
    links = f'{scan_responses.linkset_link(anchor, "linkset")}, <{anchor}>; rel="owl:sameAs"'

    if link_type in ("all", "linkset") or _accepts_a_linkset(request):
        from . import representations

        levels = found.levels
        if request.parameter("language"):
            levels = [k._replace(links=selection.in_language(k.links, languages)) for k in levels]
        return representations.linkset(request, found, levels, links)

    wanted = Preferences(languages, request.accept, request.parameter("context"))
    choice = resolution.choose(found, link_type, wanted)
    if len(choice.links) > 1:
        from . import representations

        return representations.tie(request, found, choice, links)
    scan_events.set_link(choice.links[0])
    location = resolution.location(choice.links[0], request.query)
    return Response(found.scheme.redirect_status, {"Location": location, "Link": links})


def _accepts_a_linkset(request: Request) -> bool:
    """Whether a linkset is asked for by name, and nothing is wanted more."""
    if "linkset" not in request.header("accept").lower():
        return False
    names = (linksets.JSON_TYPE, linksets.TEXT_TYPE)
    weight = max(negotiation.named_weight(request.accept, name) for name in names)
    return weight > 0 and weight == request.accept[0].weight
