"""Trying a scan, to see which link wins and why."""

from functools import cache
from typing import NamedTuple
from urllib.parse import parse_qsl

from idr.domain import negotiation
from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.domain.links import targets
from idr.domain.links.link import Link
from idr.domain.resolution import choice as resolution
from idr.domain.resolution import lookup, moved_redirect
from idr.domain.resolution.lookup import Lookup
from idr.domain.resolution.selection import Preferences
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import look_up, parse, typed_input


class Scan(NamedTuple):
    path: str
    link_type: str = ""
    language: str = ""
    accept: str = ""
    context: str = ""
    role: str = ""
    query: str = ""


def explain(registry: Registry, caller: Caller, scan: Scan) -> Document:
    """`scan.path` is any scanner input. What its query asks for counts where `scan` is silent."""

    def within_reach(schemes: SchemeSource, segments: list[str]) -> lookup.ParsedPath:
        located = parse.parse_path(registry, schemes, segments)
        caller.require_identifier(located.scheme, located.parsed.identifier)
        return located

    schemes = cache(registry.schemes.find)
    segments, own = typed_input.to_path(registry, schemes, scan.path)
    role = scan.role or dict(parse_qsl(own)).get("accessRole", "")
    located, found = look_up.find(registry, schemes, segments, role, within_reach)
    query = "&".join(filter(None, (located.query, own, scan.query)))
    asked = dict(parse_qsl(query))
    languages = negotiation.parse_ranges(scan.language or asked.get("language", ""))
    context = scan.context or asked.get("context", "")
    wanted = Preferences(languages, negotiation.parse_ranges(scan.accept), context)
    try:
        return _chosen(found, scan.link_type or asked.get("linkType", ""), wanted, query)
    except lookup.Moved as moved:
        url = found.base + moved_redirect.path_after_move(
            moved, schemes(moved.destination.namespace)
        )
        return _answer(found, 307, targets.with_query(url, query), [], [str(moved)])
    except lookup.Withdrawn as gone:
        return _answer(found, 410, None, [], [str(gone)])


def _chosen(found: Lookup, link_type: str, wanted: Preferences, query: str) -> Document:
    link_type = look_up.requested_link_type(found, link_type)
    # A URL that was copied from a linkset's page still names an identifier to try.
    choice = resolution.choose(found, "" if link_type in ("all", "linkset") else link_type, wanted)
    if len(choice.links) > 1:
        reasons = [*choice.reasons, f"{len(choice.links)} links are still tied"]
        return _answer(found, 300, None, choice.links, reasons)
    location = resolution.location(choice.links[0], query)
    return _answer(found, found.scheme.redirect_status, location, choice.links, choice.reasons)


def _answer(
    found: Lookup, status: int, location: str | None, links: list[Link], reasons: list[str]
) -> Document:
    return {
        "identifier": found.anchor(),
        "status": status,
        "location": location,
        "links": [link.to_document() for link in links],
        "reasons": reasons,
    }
