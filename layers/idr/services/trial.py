"""Trying a scan, to see which link wins and why."""

from typing import NamedTuple

from idr.core import negotiation, resolution
from idr.core.access import Caller
from idr.core.documents import Document
from idr.core.identifiers import split_path
from idr.core.selection import Preferences
from idr.registry import Registry
from idr.services import lookup


class Scan(NamedTuple):
    path: str
    link_type: str = ""
    language: str = ""
    accept: str = ""
    context: str = ""
    role: str = ""
    query: str = ""


def explain(registry: Registry, caller: Caller, scan: Scan) -> Document:
    located = lookup.locate(registry, registry.schemes.find, split_path(scan.path))
    caller.require_identifier(located.scheme, located.parsed.identifier)
    found = lookup.look_up(registry, located, scan.role)
    languages, media_types = map(negotiation.parse_ranges, (scan.language, scan.accept))
    wanted = Preferences(languages, media_types, scan.context)
    choice = resolution.choose(found, scan.link_type, wanted)
    is_tie = len(choice.links) > 1
    query = "&".join(filter(None, (located.query, scan.query)))
    return {
        "identifier": found.anchor(),
        "status": 300 if is_tie else 307,
        "location": None if is_tie else resolution.location(choice.links[0], query),
        "links": [link.to_document() for link in choice.links],
        "reasons": choice.reasons + [f"{len(choice.links)} links are still tied"] * is_tie,
    }
