"""TODO."""

from idr.domain.editions import candidates
from idr.domain.identifiers.identifier import url_segment
from idr.domain.identifiers.scheme import Scheme
from idr.domain.resolution.lookup import ParsedPath
from idr.errors import Fault, UnknownNamespace, refuse
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource


def parse_path(registry: Registry, schemes: SchemeSource, segments: list[str]) -> ParsedPath:
    """Read a path, with or without its namespace."""
    default = registry.settings.default_namespace
    if segments and ":" in segments[0] and (located := _parse_compact(schemes, segments)):
        return located
    if len(segments) < 2:
        return _parse_compressed(schemes, default, "".join(segments))
    first, *rest = segments
    # A path without a namespace is all pairs, so the count says which reading to try first.
    if len(segments) % 2 and (scheme := schemes(first)):
        return parse_in_scheme(scheme, rest)
    scheme = schemes(default)
    if scheme and (scheme.had_key_type(first) or first.isdigit()):
        return parse_in_scheme(scheme, segments)._replace(stem="")
    if len(segments) % 2 == 0 and (scheme := schemes(first)):
        return parse_in_scheme(scheme, rest)
    raise UnknownNamespace(default if first.isdigit() else first)


def parse_in_scheme(scheme: Scheme, segments: list[str], *, lax: bool = False) -> ParsedPath:
    if scheme.is_gs1 and len(segments) in (1, 3) and segments[-1] not in scheme.names:
        from idr.gs1 import expansion

        segments, query = expansion.expand(segments)
        return parse_in_scheme(scheme, segments, lax=lax)._replace(query=query)
    sought = candidates.parse_path_in_all_editions(scheme, segments, lax=lax)
    if scheme.is_gs1 and (problem := gs1.request_problem(sought.parsed.identifier)):
        fault = Fault("qualifierPath", problem, "qualifier")
        refuse([] if scheme.has_changed_standard else [fault])
        sought = sought._replace(faults=[*sought.faults, fault])
    return ParsedPath(scheme, sought.parsed, "/" + url_segment(scheme.namespace), candidates=sought)


def _parse_compact(schemes: SchemeSource, segments: list[str]) -> ParsedPath | None:
    """`/{namespace}:{key}`, in a scheme that has one key type, or had when the code was printed."""
    name, _, key = segments[0].partition(":")
    scheme = schemes(name) or (schemes(name.lower()) if name != name.lower() else None)
    for edition in (scheme, *reversed(scheme.former)) if scheme else ():
        if scheme and len(edition.key_types) == 1:
            return parse_in_scheme(scheme, [edition.key_types[0].ai, key, *segments[1:]])
    return None


def _parse_compressed(schemes: SchemeSource, namespace: str, segment: str) -> ParsedPath:
    """One segment can only be a compressed identifier."""
    from idr.gs1 import expansion

    segments, query = expansion.expand([segment])
    scheme = schemes(namespace)
    if scheme is None:
        raise UnknownNamespace(namespace)
    return parse_in_scheme(scheme, segments)._replace(stem="", query=query)
