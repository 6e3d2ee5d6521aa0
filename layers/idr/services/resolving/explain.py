"""Trying a scan, to see which link wins and why."""

from functools import cache
from typing import NamedTuple
from urllib.parse import parse_qsl

from idr.domain import Caller, Document, Link, negotiation
from idr.domain.links import targets
from idr.domain.resolution import link_choice
from idr.domain.resolution.lookup import Lookup, Moved, ParsedPath, Withdrawn
from idr.domain.resolution.moved_redirect import url_after_move
from idr.domain.resolution.preferences import Preferences
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services import scopes
from idr.services.resolving import parse, service, typed_input


class Scan(NamedTuple):
    """A scan to try. `path` is any scanner input, and the rest stand for its query and headers."""

    path: str
    link_type: str = ""
    language: str = ""
    accept: str = ""
    context: str = ""
    role: str = ""
    query: str = ""


def explain(registry: Registry, caller: Caller, scan: Scan) -> Document:
    """Return what a scan would get, and why: its status, location, links and reasons.

    A query in `scan.path` supplies whatever the other fields of `scan` leave empty.
    """

    def parse_in_scope(schemes: SchemeSource, segments: list[str]) -> ParsedPath:
        path = parse.parse_path(registry, schemes, segments)
        scopes.require(
            registry, caller, path.scheme, path.parsed.identifier, path.parsed.as_sent.key
        )
        return path

    schemes = cache(registry.schemes.find)
    segments, typed_query = typed_input.to_path(registry, schemes, scan.path)
    role = scan.role or dict(parse_qsl(typed_query)).get("accessRole", "")
    raw_path = scan.path.partition("?")[0]
    lookup = service.look_up(registry, schemes, segments, role, parse_in_scope, raw_path)
    query = "&".join(filter(None, (lookup.query, typed_query, scan.query)))
    asked = dict(parse_qsl(query))
    languages = negotiation.parse_ranges(scan.language or asked.get("language", ""))
    context = scan.context or asked.get("context", "")
    wanted = Preferences(languages, negotiation.parse_ranges(scan.accept), context)
    try:
        return _chosen(lookup, scan.link_type or asked.get("linkType", ""), wanted, query)
    except Moved as moved:
        url = url_after_move(moved, schemes(moved.destination.namespace))
        return _answer(lookup, 307, targets.with_query(url, query), [], [str(moved)])
    except Withdrawn as gone:
        return _answer(lookup, 410, None, [], [str(gone)])


def _chosen(lookup: Lookup, link_type: str, wanted: Preferences, query: str) -> Document:
    link_type = service.requested_link_type(lookup, link_type)
    # A URL that was copied from a linkset's page still names an identifier to try.
    is_linkset = link_type in ("all", "linkset")
    choice = link_choice.choose(lookup, "" if is_linkset else link_type, wanted)
    if len(choice.links) > 1:
        reasons = [*choice.reasons, f"{len(choice.links)} links are still tied"]
        return _answer(lookup, 300, None, choice.links, reasons)
    location, reasons = link_choice.location(choice.links[0], query), choice.reasons
    if lookup.recalls and not (link_type or any(match.is_certain for match in lookup.recalls)):
        reasons = [*reasons, "a browser first gets a page that lists the recalled lots"]
    return _answer(lookup, lookup.scheme.redirect_status, location, choice.links, reasons)


def _answer(
    lookup: Lookup, status: int, location: str | None, links: list[Link], reasons: list[str]
) -> Document:
    return {
        "identifier": lookup.anchor(),
        "status": status,
        "location": location,
        "links": [link.to_document() for link in links],
        "reasons": reasons,
    }
