"""Looking a scanned path up: parse it, read its records, and repair it if that finds nothing."""

import copy
import re
from functools import partial

from idr.domain import Scheme
from idr.domain.links import link_types
from idr.domain.resolution.lookup import Lookup
from idr.errors import InvalidInput, NotFound
from idr.registry import Registry
from idr.repositories.records import RecordStore
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.parse import Parser, parse_path
from idr.services.resolving.read import read_levels
from idr.stores.read_once import ReadOnceStore

# A path with nothing that `url_repair` would change. Testing for that saves loading the module.
_NEEDS_NO_REPAIR = re.compile(r"(?:[A-Za-z0-9.:_/-]*[A-Za-z0-9])?")


def look_up(
    registry: Registry,
    schemes: SchemeSource,
    segments: list[str],
    role: str = "",
    parser: Parser | None = None,
    raw_path: str = "",
) -> Lookup:
    """Parse a path and read its records. The path as it was sent always beats a repaired one.

    `parser` takes the place of `parse_path`, for a caller with rules of its own. `raw_path` has
    the segments before they were decoded, which shows a repair what was escaped.
    """
    schemes, parser = _remembering_misses(schemes), parser or partial(parse_path, registry)
    may_need_repair = not (all(segments) and _NEEDS_NO_REPAIR.fullmatch("".join(segments)))
    registry = _reading_once(registry) if may_need_repair else registry
    try:
        path = parser(schemes, segments)
        lookup = read_levels(registry, path, role)
    except (InvalidInput, NotFound) as error:
        from idr.services.resolving import repaired_paths

        return repaired_paths.look_up_after(
            error, registry, schemes, parser, segments, role, raw_path
        )
    if may_need_repair and not lookup.has_own_record:
        from idr.services.resolving import repaired_paths

        parse = partial(parser, schemes)
        if repaired := repaired_paths.repair_values(registry, parse, path, is_missing=False):
            other = read_levels(registry, repaired, role)
            return lookup if repaired_paths.drops_an_escaped_mark(raw_path, other) else other
    return lookup


def requested_link_type(lookup: Lookup, given: str) -> str:
    """Return the `linkType` of a scan, less any punctuation that followed its URL."""
    if not given or given[-1].isalnum():
        return given
    links = [link for level in lookup.levels for link in level.links]
    if link_types.of_type(links, given, lookup.scheme, lookup.base):
        return given
    from idr.domain.identifiers import url_repair

    return url_repair.without_trailing_punctuation(given) or given


def _remembering_misses(schemes: SchemeSource) -> SchemeSource:
    """Ask for an unknown namespace once in a scan. The cache holds only schemes that exist."""
    missing = set()

    def source(namespace: str) -> Scheme | None:
        scheme = None if namespace in missing else schemes(namespace)
        if scheme is None:
            missing.add(namespace)
        return scheme

    return source


def _reading_once(registry: Registry) -> Registry:
    """Return a registry that reads no record twice, since a repair tries the same ones again."""
    other = copy.copy(registry)
    other.records = RecordStore(ReadOnceStore(registry.store), registry.base, lambda: None)
    return other
