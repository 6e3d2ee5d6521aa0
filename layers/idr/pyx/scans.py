"""Answering a scan as Pyx does: the redirect is a 302, and a tie goes to the newest link."""

import re

from idr.domain import Link, Scheme, brands, negotiation
from idr.domain.identifiers.identifier import pair_up
from idr.domain.links import link_types, targets
from idr.domain.records import default_link
from idr.domain.resolution import link_choice, linksets, preferences, recall_notices
from idr.domain.resolution.lookup import Level, Lookup, Moved, ParsedPath, Withdrawn
from idr.domain.resolution.preferences import Preferences
from idr.errors import InvalidInput, NotFound, UnknownNamespace
from idr.pyx import rendering
from idr.pyx.versions import Version
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import parse
from idr.services.resolving.service import look_up, requested_link_type
from idr.web import scan_events, scan_responses
from idr.web.request import Request
from idr.web.response import Response, json_response

_GATEWAY_HEADER_BYTES = 9000  # for `Link` and `Location` together


def answer(version: Version, request: Request, registry: Registry, segments: list[str]) -> Response:
    """Answer a scan. `segments` is its path after the base path, starting with the namespace."""
    settings = registry.settings
    role = request.parameter("accessRole") if version.manages_links else ""

    def attempt(source: SchemeSource) -> Response:
        def schemes(namespace: str) -> Scheme | None:
            """Pyx has no brands, and names only the main host."""
            scheme = source(namespace)
            return scheme and brands.without_brands(scheme)

        lookup = look_up(registry, schemes, segments, role, _parse, request.path)
        scan_events.set_lookup(lookup)
        view = rendering.View(version, lookup._replace(base=lookup.base + version.base_path), role)
        try:
            response = _to_recall_page(lookup, request) or _respond(
                view, request, settings.link_header_max_size
            )
        except Moved as moved:
            response = scan_responses.redirect_moved(moved, request, schemes)
        return scan_responses.limit_cache_to_dates(response, lookup, settings.resolve_cache_seconds)

    return scan_responses.answer_and_count(request, registry, attempt)


def _parse(schemes: SchemeSource, segments: list[str]) -> ParsedPath:
    """Parse a path by Pyx's rules, under which it always starts with a namespace."""
    if not pair_up(segments[1:]):
        raise InvalidInput.at("path", "is not an identifier", "syntax")
    scheme = schemes(segments[0])
    if scheme is None:
        raise UnknownNamespace(segments[0])
    # Under these paths a value need only contain a match of its pattern.
    return parse.parse_in_scheme(scheme, segments[1:], lax=True)


def _respond(view: rendering.View, request: Request, header_size: int) -> Response:
    """Give the linkset if it is asked for, and otherwise redirect to the chosen link."""
    link_type = requested_link_type(view.lookup, request.parameter("linkType"))
    wants_all = link_type in ("all", "linkset")
    wanted = Preferences(
        negotiation.parse_ranges(request.header("accept-language")), request.accept
    )
    listed = view._replace(lookup=_with_notices(view.lookup))
    level, links = _eligible_links(
        listed.lookup if wants_all else view.lookup, link_type, wants_all, wanted
    )
    if body := _linkset(listed, request, wants_all):
        room = min(header_size, _GATEWAY_HEADER_BYTES)
        return body.with_headers({"Link": rendering.link_header(view, level, links, room)})
    default = None if link_type else default_link.pick(level.links)
    chosen = _choose(view.version, links, wanted, default)
    scan_events.set_link(chosen)
    # Pyx forwards `gs1%3Apip` as `gs1:pip`. A colon is the one thing that is safe to decode.
    location = link_choice.location(chosen, re.sub("%3[Aa]", ":", request.query))
    room = min(header_size, _GATEWAY_HEADER_BYTES - len(location))
    header = rendering.link_header(view, level, links, room)
    return Response(302, {"Location": location, "Link": header})


def _eligible_links(
    lookup: Lookup, link_type: str, wants_all: bool, wanted: Preferences
) -> tuple[Level, list[Link]]:
    """Return the most specific level that has links for this scan, and those links."""
    if lookup.recalls and (notice := _notice(lookup, link_type, wanted)):
        return notice, notice.links
    for level in lookup.walk_up():
        if wants_all or link_choice.is_delegated(lookup):
            links = level.links
        elif link_type:
            links = link_types.of_type(level.links, link_type, lookup.scheme, lookup.base)
        elif level.record.withdrawn:
            raise Withdrawn(lookup, level)
        else:
            links = _of_the_default_type(level, lookup.now)
        if links:
            return level, links
    if link_type and not wants_all and lookup.scheme.fallback_to_default:
        return _eligible_links(lookup, "", False, wanted)
    raise NotFound(f"{lookup.identifier.path} has no link for this request.")


def _to_recall_page(lookup: Lookup, request: Request) -> Response | None:
    """Send a browser whose code may be recalled to our own path, which has a page for that."""
    if not scan_responses.needs_recall_page(request, lookup):
        return None
    return Response(302, {"Location": targets.with_query(lookup.anchor(), request.query)})


def _with_notices(lookup: Lookup) -> Lookup:
    return recall_notices.with_notices(lookup) if lookup.recalls else lookup


def _notice(lookup: Lookup, link_type: str, wanted: Preferences) -> Level | None:
    """Return a level with the notice of the newest recall that the scan gets, if it gets one."""
    is_asked = link_types.normalised(link_type, lookup.scheme, lookup.base) == "recallstatus"
    if link_type and not is_asked:
        return None
    recalls = recall_notices.deciding(lookup, is_plain=not link_type)
    links = [recall_notices.link_for(recall, wanted) for recall in recalls[:1]]
    return recall_notices.as_level(lookup, links) if links else None


def _of_the_default_type(level: Level, now: str) -> list[Link]:
    """Return a level's links that have the type of its default link.

    There are none if the default link was filtered out, since Pyx does not offer another instead.
    """
    stored = default_link.current(level.record.links, now)
    default = default_link.pick(level.links)
    if stored is None or default is None or (default.id != stored.id and "{" not in stored.target):
        return []
    return default_link.variants(level.record.links, level.links, default)


def _choose(version: Version, links: list[Link], wanted: Preferences, default: Link | None) -> Link:
    """Choose one link: by the request's preferences, then the default flags, then the newest."""
    shortlist = preferences.negotiate(links, wanted)
    shortlist.prefer("the default link", lambda link: link is default)
    both, language_only, neither = version.dialect.deciding_flags
    flag = (both if shortlist.has_context else language_only) if shortlist.language else neither
    shortlist.prefer(flag, lambda link: flag in link.flags)
    if not shortlist.language and version.manages_links:
        # These versions leave one link flagged. None, or several, means that another version wrote.
        for other in ("defaultIanaLanguage", "defaultContext"):
            if flagged := [link for link in shortlist.links if other in link.flags]:
                return flagged[0]
    return shortlist.links[-1]


def _linkset(view: rendering.View, request: Request, wants_all: bool) -> Response | None:
    """Return the linkset in the form that is asked for, or None if the scan wants a redirect."""

    def accepts(*media_types: str) -> bool:
        return any(negotiation.named_weight(request.accept, name) for name in media_types)

    if accepts(linksets.JSON_TYPE, "application/json+linkset"):
        return json_response(rendering.linkset(view), 200, linksets.JSON_TYPE)
    if accepts(linksets.TEXT_TYPE):
        return Response(200, {"Content-Type": linksets.TEXT_TYPE}, rendering.text(view).encode())
    if wants_all:
        media_type = "application/json" if accepts("application/json") else linksets.JSON_TYPE
        return json_response(rendering.linkset(view), 200, media_type)
    return None
