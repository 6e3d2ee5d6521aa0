"""The first step of a scan: which scheme and identifier a path names."""

from collections.abc import Callable

from idr.domain import Scheme
from idr.domain.editions.candidates import Candidates, parse_path_in_all_editions
from idr.domain.identifiers.identifier import url_segment
from idr.domain.resolution.lookup import ParsedPath
from idr.errors import Fault, InvalidInput, UnknownNamespace
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource

Parser = Callable[[SchemeSource, list[str]], ParsedPath]


def parse_path(registry: Registry, schemes: SchemeSource, segments: list[str]) -> ParsedPath:
    """Parse a path, which may leave out the default namespace. No record is read."""
    default = registry.settings.default_namespace
    if segments and ":" in segments[0] and (path := _parse_compact(schemes, segments)):
        return path
    if len(segments) < 2:
        return _parse_compressed(schemes, default, "".join(segments))
    first, *rest = segments
    # Without its namespace a path is all pairs, so an odd length suggests that it has one.
    if len(segments) % 2 and (scheme := schemes(first)):
        return parse_in_scheme(scheme, rest)
    scheme = schemes(default)
    if scheme and (scheme.had_key_type(first) or first.isdigit()):
        return parse_in_scheme(scheme, segments)._replace(stem="")
    if len(segments) % 2 == 0 and (scheme := schemes(first)):
        return parse_in_scheme(scheme, rest)
    raise UnknownNamespace(default if first.isdigit() else first)


def parse_in_scheme(scheme: Scheme, segments: list[str], *, lax: bool = False) -> ParsedPath:
    """Parse the segments that follow a namespace.

    With `lax`, a value need only contain a match of its pattern, as on Pyx's routes.
    """
    if expanded := scheme.standard.expand(segments, scheme.names):
        return parse_in_scheme(scheme, expanded[0], lax=lax)._replace(query=expanded[1])
    candidates = _check_request(scheme, parse_path_in_all_editions(scheme, segments, lax=lax))
    stem = f"/{url_segment(scheme.namespace)}"
    return ParsedPath(scheme, candidates.parsed, stem, "", candidates)


def _check_request(scheme: Scheme, candidates: Candidates) -> Candidates:
    """Refuse a path that the scheme's standard does not allow in a scan.

    If the scheme once had another standard, such a path may be in print. It then only gains a
    fault, which is the answer if nothing is stored for it.
    """
    problem = scheme.standard.request_problem(candidates.parsed.identifier)
    if not problem:
        return candidates
    fault = Fault("qualifierPath", problem, "qualifier")
    if not scheme.has_changed_standard:
        raise InvalidInput([fault])
    return candidates._replace(faults=[*candidates.faults, fault])


def _parse_compact(schemes: SchemeSource, segments: list[str]) -> ParsedPath | None:
    """Parse `/{namespace}:{key}`, in a scheme that has, or once had, a single key type."""
    name, _, key = segments[0].partition(":")
    scheme = schemes(name) or (schemes(name.lower()) if name != name.lower() else None)
    for edition in (scheme, *reversed(scheme.former)) if scheme else ():
        if scheme and len(edition.key_types) == 1:
            return parse_in_scheme(scheme, [edition.key_types[0].ai, key, *segments[1:]])
    return None


def _parse_compressed(schemes: SchemeSource, namespace: str, segment: str) -> ParsedPath:
    """Parse a path of one segment, which can only be a compressed GS1 identifier."""
    from idr.gs1 import expansion

    segments, query = expansion.expand([segment])
    scheme = schemes(namespace)
    if scheme is None:
        raise UnknownNamespace(namespace)
    return parse_in_scheme(scheme, segments)._replace(stem="", query=query)
