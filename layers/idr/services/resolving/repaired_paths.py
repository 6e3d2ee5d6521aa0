"""Second readings of a path, tried against the store. `core.mangling` has the rules."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from weakref import WeakKeyDictionary

from idr.domain import text
from idr.domain.editions import candidates, record_locations
from idr.domain.identifiers import url_repair
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.levels import levels_of
from idr.domain.identifiers.scheme import Scheme
from idr.domain.resolution.lookup import ParsedPath
from idr.errors import DamagedObject, InvalidInput, UnknownNamespace
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource, SchemeStore

_Locate = Callable[[list[str]], ParsedPath]

# Any crawler asks for unknown namespaces, and must not cost a listing each time.
_listed: WeakKeyDictionary[SchemeStore, tuple[float, list[str]]] = WeakKeyDictionary()


def of_path(
    registry: Registry,
    schemes: SchemeSource,
    locator: Callable[[SchemeSource, list[str]], ParsedPath],
    segments: list[str],
) -> ParsedPath | None:
    """Another reading of a path that was refused or found nothing, if it has one."""
    locate = partial(locator, schemes)
    for spelt in _spellings(registry, schemes, segments):
        try:
            located = locate(spelt)
        except (InvalidInput, UnknownNamespace):
            continue
        other = of_values(registry, locate, located, is_lost=True)
        return other or (located if spelt != segments else None)
    return None


def of_values(
    registry: Registry, locate: _Locate, located: ParsedPath, *, is_lost: bool
) -> ParsedPath | None:
    """The path with its values as records have them, if that differs.

    A path that is not lost has an answer already, so only what looks added to it is doubted.
    """
    scheme, parsed = located.scheme, located.parsed
    given = dict(parsed.identifier.pairs)
    last = parsed.identifier.pairs[-1][0]
    others = {}
    for ai, value in given.items():
        # GS1's character sets have one spelling of each mark.
        with_fancier = not scheme.is_gs1 and (is_lost or text.without_typography(value) != value)
        others[ai] = url_repair.variants(value, is_last=ai == last, with_fancier=with_fancier)
    if not any(others.values()):
        return None
    levels = levels_of(scheme, parsed._replace(pattern_faults={}))
    values, unclear = url_repair.match_stored(levels, others, partial(stored_at, registry, scheme))
    for ai in parsed.pattern_faults.keys() - values.keys() - unclear:
        # No record can vouch for a serial that is not registered, but its product still answers.
        values[ai] = (
            url_repair.without_trailing_punctuation if ai == last else text.without_typography
        )(given[ai]) or given[ai]
    if given | values == given:
        return None
    segments = url_repair.with_values(parsed.identifier, list((given | values).values())).segments
    try:
        return locate(segments)._replace(stem=located.stem, query=located.query)
    except InvalidInput:
        return None


def stored_at(
    registry: Registry, scheme: Scheme, identifiers: Sequence[Identifier]
) -> list[Identifier | None]:
    """Where each has a record. One that is inactive or deleted still holds its name."""
    places = [_places(scheme, identifier) for identifier in identifiers]
    wanted = list({home: None for own in places for home in own})
    records = zip(wanted, registry.records.read_all(wanted), strict=True)
    held = {home for home, record in records if isinstance(record, DamagedObject) or record.version}
    return [next((home for home in own if home in held), None) for own in places]


def _places(scheme: Scheme, identifier: Identifier) -> list[Identifier]:
    with suppress(InvalidInput):
        sought = candidates.parse_all_editions(
            scheme, identifier.ai, identifier.key, identifier.qualifiers
        )
        return [home for _, home in record_locations.candidate_locations(scheme, sought)]
    return []


def _spellings(
    registry: Registry, schemes: SchemeSource, segments: list[str]
) -> Iterator[list[str]]:
    for layout in map(list, dict.fromkeys(map(tuple, url_repair.segment_variants(segments)))):
        yield layout
        if len(layout) > 1 and (named := _with_names(registry, schemes, layout)):
            yield named


def _with_names(registry: Registry, schemes: SchemeSource, segments: list[str]) -> list[str] | None:
    """The path with its names as they are registered; None if it can be in no scheme."""
    first, *rest = segments
    default = schemes(registry.settings.default_namespace)
    spelt = url_repair.with_scheme_names(default, segments) if default else None
    if default and spelt and not (default.had_key_type(spelt[0]) or first.isdigit()):
        spelt = None
    if first.isdigit() or not first or (spelt and len(segments) % 2 == 0):
        return spelt
    scheme = schemes(first) or _scheme_like(registry, schemes, first)
    return [scheme.namespace, *url_repair.with_scheme_names(scheme, rest)] if scheme else spelt


def _scheme_like(registry: Registry, schemes: SchemeSource, name: str) -> Scheme | None:
    expires, namespaces = _listed.get(registry.schemes, (0.0, []))
    if time.monotonic() >= expires:
        namespaces = registry.schemes.namespaces()
        expires = time.monotonic() + registry.settings.scheme_cache_seconds
        _listed[registry.schemes] = (expires, namespaces)
    if name.lower() not in map(str.lower, namespaces):
        return schemes(name.lower())  # it may be newer than the listing
    return schemes(url_repair.match_name(name, namespaces))
