"""Released functions and types whose shape has changed, written in terms of today's."""

from typing import NamedTuple

from idr.domain.resolution.lookup import Lookup, ParsedPath
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.parse import Parser
from idr.services.resolving.service import look_up


class Finding(NamedTuple):
    located: ParsedPath
    lookup: Lookup


def find(
    registry: Registry,
    schemes: SchemeSource,
    segments: list[str],
    role: str = "",
    locator: Parser | None = None,
) -> Finding:
    lookup = look_up(registry, schemes, segments, role, locator)
    assert lookup.path
    return Finding(lookup.path, lookup)
