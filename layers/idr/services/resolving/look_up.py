"""Finding what a scan means: the exact reading of its path, and failing that a second one."""

import copy
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from urllib.parse import parse_qsl

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_types
from idr.domain.records.record import Unregistered
from idr.domain.resolution.lookup import Level, Lookup, ParsedPath
from idr.errors import InvalidInput, NotFound, UnknownNamespace
from idr.registry import Registry
from idr.repositories.records import RecordStore
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import parse, read
from idr.stores.read_once import ReadOnceStore

Parser = Callable[[SchemeSource, list[str]], ParsedPath]

# Nothing that `core.mangling` would change. It is a sieve, which saves loading that module.
_UNTOUCHED = re.compile(r"(?:[A-Za-z0-9.:_/-]*[A-Za-z0-9])?")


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
    """A clean path costs what `lookup.look_up` does."""
    locator = locator or partial(parse.parse_path, registry)
    schemes = _without_repeats(schemes)
    is_clean = all(segments) and _UNTOUCHED.fullmatch("".join(segments))
    if not is_clean:
        registry = _remembering(registry)
    try:
        exact = _found(registry, locator(schemes, segments), role)
    except (InvalidInput, NotFound) as error:
        return _rescued(registry, schemes, segments, role, locator, error)
    if is_clean or _is_registered(exact):
        return exact
    from idr.services.resolving import repaired_paths

    other = repaired_paths.of_values(
        registry, partial(locator, schemes), exact.located, is_lost=False
    )
    return _found(registry, other, role) if other else exact


def requested_link_type(found: Lookup, given: str) -> str:
    """The requested type, less any punctuation that followed the URL and is not the type's own."""
    if not given or given[-1].isalnum():
        return given
    links = [link for level in found.levels for link in level.links]
    if link_types.of_type(links, given, found.scheme, found.base):
        return given
    from idr.domain.identifiers import url_repair

    return url_repair.without_trailing_punctuation(given) or given


def _without_repeats(schemes: SchemeSource) -> SchemeSource:
    """The cache of schemes holds only those that exist."""
    missing = set()

    def source(namespace: str) -> Scheme | None:
        scheme = None if namespace in missing else schemes(namespace)
        if scheme is None:
            missing.add(namespace)
        return scheme

    return source


def _remembering(registry: Registry) -> Registry:
    other = copy.copy(registry)
    other.records = RecordStore(ReadOnceStore(registry.store), registry.base, lambda: None)
    return other


def _found(registry: Registry, located: ParsedPath, role: str) -> Finding:
    if located.query and not role:
        role = dict(parse_qsl(located.query)).get("accessRole", "")
    return Finding(located, read.read_levels(registry, located, role))


def _is_registered(finding: Finding) -> bool:
    """Whether the whole path has a record of its own."""
    found = finding.lookup
    nearest = found.levels_or_damage[0]
    return (
        not found.rule
        and isinstance(nearest, Level)
        and len(nearest.record.identifier.qualifiers) == len(found.identifier.qualifiers)
    )


def _rescued(
    registry: Registry,
    schemes: SchemeSource,
    segments: list[str],
    role: str,
    locator: Parser,
    error: InvalidInput | NotFound,
) -> Finding:
    """What another reading finds. If none finds anything, the exact one's error stands."""
    from idr.services.resolving import repaired_paths

    other = repaired_paths.of_path(registry, schemes, locator, segments)
    if other is None:
        raise error
    try:
        finding = _found(registry, other, role)
    except (InvalidInput, NotFound) as second:
        is_plain = isinstance(second, InvalidInput) or type(second) in (NotFound, Unregistered)
        raise (error if is_plain and not isinstance(error, UnknownNamespace) else second) from None
    # A rule answers for any key, so it cannot confirm that an empty value was a stray slash.
    if finding.lookup.rule and "//" in "/".join(segments).strip("/"):
        raise error
    return finding
