"""Looking up a URL that was damaged on its way. `url_repair` says which spellings to try."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from weakref import WeakKeyDictionary

from idr.domain import Identifier, Scheme
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.editions.record_locations import candidate_locations
from idr.domain.identifiers import url_repair
from idr.domain.identifiers.levels import levels_of
from idr.domain.records import default_link
from idr.domain.records.record import Unregistered
from idr.domain.resolution.lookup import Level, Lookup, ParsedPath
from idr.domain.text import without_typography
from idr.errors import DamagedObject, InvalidInput, NotFound, UnknownNamespace
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource, SchemeStore
from idr.services.resolving.parse import Parser
from idr.services.resolving.read import read_levels

_Parse = Callable[[list[str]], ParsedPath]

# Any crawler asks for unknown namespaces, and must not cost a listing each time.
_listed: WeakKeyDictionary[SchemeStore, tuple[float, list[str]]] = WeakKeyDictionary()


def look_up_after(
    error: InvalidInput | NotFound,
    registry: Registry,
    schemes: SchemeSource,
    parser: Parser,
    segments: list[str],
    role: str,
    raw_path: str = "",
) -> Lookup:
    """Look up a repaired form of a path that failed. If that fails too, raise the first error."""
    repaired = repair_path(registry, schemes, parser, segments)
    if repaired is None:
        raise error
    try:
        lookup = read_levels(registry, repaired, role)
    except (InvalidInput, NotFound) as second:
        is_plain = isinstance(second, InvalidInput) or type(second) in (NotFound, Unregistered)
        raise (error if is_plain and not isinstance(error, UnknownNamespace) else second) from None
    # A rule answers for any key, so it cannot confirm that an empty value was a stray slash.
    if lookup.rule and "//" in "/".join(segments).strip("/"):
        raise error
    if isinstance(error, Unregistered) and drops_an_escaped_mark(raw_path, lookup):
        raise error
    return lookup


def drops_an_escaped_mark(raw_path: str, repaired: Lookup) -> bool:
    """Return True if a repair of a valid path removed a mark that the path's maker had escaped.

    Such a mark is part of the value. A recall link is served all the same: to miss it is worse.
    """
    value = repaired.path.parsed.as_sent.pairs[-1][1] if repaired.path else ""
    if not url_repair.lacks_escaped_mark(value, raw_path):
        return False
    first = repaired.levels_or_damage[0]
    return not (isinstance(first, Level) and default_link.is_recall(default_link.pick(first.links)))


def repair_path(
    registry: Registry, schemes: SchemeSource, parser: Parser, segments: list[str]
) -> ParsedPath | None:
    """Return the first variant of the path that parses, unless that is the path itself."""
    parse = partial(parser, schemes)
    # As plain text, so that an escaped space after an ARK is seen to be a space.
    for variant in _variants(registry, schemes, list(map(str, segments))):
        try:
            path = parse(variant)
        except (InvalidInput, UnknownNamespace):
            continue
        repaired = repair_values(registry, parse, path, is_missing=True)
        return repaired or (path if variant != segments else None)
    return None


def repair_values(
    registry: Registry, parse: _Parse, path: ParsedPath, *, is_missing: bool
) -> ParsedPath | None:
    """Return the path with its values spelled as stored records have them, if that differs.

    `is_missing` says that the path found nothing. Otherwise only what looks added to it is removed.
    """
    scheme, parsed = path.scheme, path.parsed
    given = dict(parsed.identifier.pairs)
    last = parsed.identifier.pairs[-1][0]
    others = {}
    for ai, value in given.items():
        # GS1's character sets have one spelling of each mark.
        is_typographic = not scheme.is_gs1 and (is_missing or without_typography(value) != value)
        others[ai] = url_repair.variants(value, is_last=ai == last, with_typographic=is_typographic)
    if not any(others.values()):
        return None
    levels = levels_of(scheme, parsed._replace(pattern_faults={}))
    # An ancestor of a path-like key is another key, and no spelling of this one.
    levels = [level for level in levels if level.key == parsed.identifier.key] or levels[:1]
    values, unclear = url_repair.match_stored(levels, others, partial(stored_at, registry, scheme))
    for ai in parsed.pattern_faults.keys() - values.keys() - unclear:
        # No record can confirm a serial that is not registered, but its product still answers.
        clean = url_repair.without_trailing_punctuation if ai == last else without_typography
        values[ai] = clean(given[ai]) or given[ai]
    if given | values == given:
        return None
    segments = url_repair.with_values(parsed.identifier, list((given | values).values())).segments
    try:
        return parse(segments)._replace(stem=path.stem, query=path.query)
    except InvalidInput:
        return None


def stored_at(
    registry: Registry, scheme: Scheme, identifiers: Sequence[Identifier]
) -> list[Identifier | None]:
    """Return where each identifier's record is stored, even an inactive or a deleted one."""
    locations = [_locations(scheme, identifier) for identifier in identifiers]
    wanted = list({place: None for own in locations for place in own})
    records = zip(wanted, registry.records.read_all(wanted), strict=True)
    used = {at for at, record in records if isinstance(record, DamagedObject) or record.version}
    return [next((place for place in own if place in used), None) for own in locations]


def _locations(scheme: Scheme, identifier: Identifier) -> list[Identifier]:
    with suppress(InvalidInput):
        named = parse_all_editions(scheme, identifier.ai, identifier.key, identifier.qualifiers)
        return [place for _, place in candidate_locations(scheme, named)]
    return []


def _variants(
    registry: Registry, schemes: SchemeSource, segments: list[str]
) -> Iterator[list[str]]:
    """Yield each way to split the path, first as it is and then with its names corrected."""
    for variant in map(list, dict.fromkeys(map(tuple, url_repair.segment_variants(segments)))):
        yield variant
        if len(variant) > 1 and (named := _with_names(registry, schemes, variant)):
            yield named


def _with_names(registry: Registry, schemes: SchemeSource, segments: list[str]) -> list[str] | None:
    """Spell the path's names as they are registered. Return None if it can be in no scheme."""
    first, *rest = segments
    default = schemes(registry.settings.default_namespace)
    corrected = url_repair.with_scheme_names(default, segments) if default else None
    if default and corrected and not (default.had_key_type(corrected[0]) or first.isdigit()):
        corrected = None
    if first.isdigit() or not first or (corrected and len(segments) % 2 == 0):
        return corrected
    scheme = schemes(first) or _scheme_like(registry, schemes, first)
    return [scheme.namespace, *url_repair.with_scheme_names(scheme, rest)] if scheme else corrected


def _scheme_like(registry: Registry, schemes: SchemeSource, name: str) -> Scheme | None:
    """Return the scheme whose namespace is this name in another case."""
    expires, namespaces = _listed.get(registry.schemes, (0.0, []))
    if time.monotonic() >= expires:
        namespaces = registry.schemes.listed_names()
        expires = time.monotonic() + registry.settings.scheme_cache_seconds
        _listed[registry.schemes] = (expires, namespaces)
    if name.lower() not in map(str.lower, namespaces):
        return schemes(name.lower())  # it may be newer than the listing
    return schemes(url_repair.match_name(name, namespaces))
