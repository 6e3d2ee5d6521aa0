"""Finding all that is known of the identifier in a public path."""

from typing import NamedTuple

from idr.core import parsing, resolution, rules
from idr.core.identifiers import Identifier, pair_up, url_segment
from idr.core.parsing import Parsed
from idr.core.records import Record, unknown_record
from idr.core.resolution import Lookup
from idr.core.schemes import Scheme
from idr.errors import DamagedObject, InvalidInput, UnknownNamespace, refuse, shown
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.storage.schemes import SchemeSource


class Located(NamedTuple):
    scheme: Scheme
    parsed: Parsed
    stem: str  # what stands before the key type in the path
    query: str = ""  # data attributes that an EPC held


def locate(registry: Registry, schemes: SchemeSource, segments: list[str]) -> Located:
    """Read a path, with or without its namespace."""
    default = registry.settings.default_namespace
    if len(segments) == 1 and segments[0].startswith(("eh", "ex")):
        return _decompress(schemes, default, segments[0], "")
    if len(segments) < 2:
        form = "/{namespace}/{key type}/{key}"
        raise InvalidInput.at("path", f"is not an identifier, which has the form {form}", "syntax")
    first, *rest = segments
    # A path without a namespace is all pairs, so the count says which reading to try first.
    if len(segments) % 2 and (scheme := schemes(first)):
        return in_scheme(scheme, rest)
    scheme = schemes(default)
    if scheme and (scheme.key_type(first) or first.isdigit()):
        return in_scheme(scheme, segments)._replace(stem="")
    if len(segments) % 2 == 0 and (scheme := schemes(first)):
        if scheme.is_gs1 and len(rest) == 1 and rest[0].startswith(("eh", "ex")):
            return _decompress(schemes, first, rest[0], "/" + url_segment(first))
        return in_scheme(scheme, rest)
    raise UnknownNamespace(default if first.isdigit() else first)


def in_scheme(scheme: Scheme, segments: list[str]) -> Located:
    (key_type, key), *qualifiers = pair_up(segments)
    parsed = parsing.parse(scheme, key_type, key, qualifiers)
    if scheme.is_gs1 and (problem := gs1.request_problem(parsed.identifier)):
        raise InvalidInput.at("qualifierPath", problem, "qualifier")
    return Located(scheme, parsed, "/" + url_segment(scheme.namespace))


def look_up(registry: Registry, located: Located, role: str = "") -> Lookup:
    scheme, parsed, stem, _ = located
    identifier = parsed.identifier
    records = _live(registry, resolution.levels_of(scheme, parsed))
    if not records and parsed.as_sent != identifier:
        # Stored unpadded, before the scheme took on GS1's rules.
        records = _live(registry, parsed.as_sent.prefixes())
    if parsed.doubts and not any(_vouches_for(record, parsed) for record in records):
        refuse(parsed.doubts.values())
    rule = ""
    if not records:
        rule, stand_in = _by_rule(scheme, identifier)
        records = [stand_in]
    found = [
        resolution.level(scheme, identifier, record, role) if isinstance(record, Record) else record
        for record in records
    ]
    return Lookup(scheme, identifier, found, registry.base, stem, rule)


def _live(registry: Registry, levels: list[Identifier]) -> list[Record | DamagedObject]:
    records = registry.records.read_all(levels)
    return [r for r in records if isinstance(r, DamagedObject) or (r.exists and r.active)]


def _vouches_for(record: Record | DamagedObject, parsed: Parsed) -> bool:
    """Whether the record was stored with every doubtful value."""
    if isinstance(record, DamagedObject):
        return True
    return parsed.doubts.keys() <= dict(record.identifier.pairs).keys()


def _by_rule(scheme: Scheme, identifier: Identifier) -> tuple[str, Record]:
    match = rules.record_for(scheme, identifier)
    if match is None:
        raise unknown_record(identifier)
    rule, record = match
    return f"the rule for the prefix {shown(rule.company_prefix or rule.prefix)}", record


def _decompress(schemes: SchemeSource, namespace: str, segment: str, stem: str) -> Located:
    from idr.gs1 import epc

    pairs, query = epc.decode(segment)
    scheme = schemes(namespace)
    if scheme is None:
        raise UnknownNamespace(namespace)
    located = in_scheme(scheme, [name for pair in pairs for name in pair])
    return located._replace(stem=stem, query=query)
