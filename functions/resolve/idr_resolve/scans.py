"""Answering a scan: look its path up, choose a link, and redirect to it."""

from functools import partial
from urllib.parse import parse_qsl

from idr.domain import negotiation
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import targets
from idr.domain.resolution import link_choice, linksets, preferences
from idr.domain.resolution.lookup import Lookup, Moved
from idr.domain.resolution.preferences import Preferences
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.service import look_up, requested_link_type
from idr.web import hosts, scan_events, scan_responses
from idr.web.request import Request
from idr.web.response import Headers, Response

# An ARK's `?info` and `??`, each also as a REST API hands it on.
_INFO = ("info", "info=", "?", "%3F=")


def answer(request: Request, registry: Registry) -> Response:
    """Answer a scan. `idr.services.resolving` lists the steps."""
    settings, role = registry.settings, request.parameter("accessRole")
    if host := hosts.other_host(request, registry):
        from . import brand_hosts

        if redirect := brand_hosts.sent_on(request, registry, host):
            return redirect

    def attempt(schemes: SchemeSource) -> Response:
        lookup = look_up(registry, schemes, split_path(request.path), role, raw_path=request.path)
        scan_events.set_lookup(lookup)
        expanded = _with_query(request, lookup.query) if lookup.query else request
        respond = partial(_respond_or_follow_move, expanded, lookup, schemes, settings.app_name)
        if scan_responses.needs_recall_page(expanded, lookup):
            from .pages import link_pages

            response = link_pages.possible_recall(lookup, expanded, respond)
        else:
            response = respond()
        return scan_responses.limit_cache_to_dates(response, lookup, settings.resolve_cache_seconds)

    return scan_responses.answer_and_count(request, registry, attempt)


def preflight_links(request: Request, registry: Registry) -> Headers:
    """Return the linkset's `Link` header, which GS1's test suite seeks in the answer to OPTIONS."""
    uri = targets.to_uri(registry.base + request.path.rstrip("/"))
    return {"Link": linksets.linkset_link(uri, "linkset")} if len(uri) < 4000 else {}


def _respond_or_follow_move(
    request: Request, lookup: Lookup, schemes: SchemeSource, app_name: str
) -> Response:
    try:
        return _respond(request, lookup, app_name)
    except Moved as moved:
        return scan_responses.redirect_moved(moved, request, schemes)


def _respond(request: Request, lookup: Lookup, app_name: str) -> Response:
    """Redirect to the chosen link, or give the linkset, the tie or the ARK's description."""
    scheme = lookup.scheme
    if request.query in _INFO and scheme.document.get("standard") == "ark" and not lookup.rule:
        from idr.domain.resolution import ark

        text = ark.info(lookup, app_name).encode(errors="replace")
        return Response(200, {"Content-Type": "text/plain; charset=utf-8"}, text)
    link_type = requested_link_type(lookup, request.parameter("linkType"))
    language = request.parameter("language") or request.header("accept-language")
    languages = negotiation.parse_ranges(language)
    url = lookup.anchor()
    link_header = f'{linksets.linkset_link(url, "linkset")}, <{url}>; rel="owl:sameAs"'

    if link_type in ("all", "linkset") or _accepts_a_linkset(request):
        from . import representations

        levels = representations.listed_levels(lookup)
        if request.parameter("language"):
            levels = [k._replace(links=preferences.in_language(k.links, languages)) for k in levels]
        return representations.linkset(request, lookup, levels, link_header)

    wanted = Preferences(languages, request.accept, request.parameter("context"))
    choice = link_choice.choose(lookup, link_type, wanted)
    if len(choice.links) > 1:
        from . import representations

        return representations.tie(request, lookup, choice, link_header)
    scan_events.set_link(choice.links[0])
    location = link_choice.location(choice.links[0], request.query)
    return Response(scheme.redirect_status, {"Location": location, "Link": link_header})


def _with_query(request: Request, query: str) -> Request:
    """Add the query that a compressed path held. Of a repeated name, the visible one counts."""
    parameters = dict(reversed(parse_qsl(query))) | request.parameters
    joined = f"{query}&{request.query}" if request.query else query
    return request._replace(query=joined, parameters=parameters)


def _accepts_a_linkset(request: Request) -> bool:
    """Whether a linkset is asked for by name, and nothing is wanted more."""
    if "linkset" not in request.header("accept").lower():
        return False
    names = (linksets.JSON_TYPE, linksets.TEXT_TYPE)
    weight = max(negotiation.named_weight(request.accept, name) for name in names)
    return weight > 0 and weight == request.accept[0].weight
