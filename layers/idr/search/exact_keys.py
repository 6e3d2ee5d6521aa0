"""Finds the records that a search's text names by their key.

These are read from the store and not from the index, so they are never stale.
"""

from collections.abc import Iterator
from contextlib import suppress

from idr.domain import Identifier, Scheme
from idr.domain.editions import candidates, record_locations
from idr.domain.identifiers import parsing, url_repair
from idr.errors import InvalidInput
from idr.registry import Registry
from idr.services.resolving import typed_input

_MAX_READS = 32


def locations_named(registry: Registry, scheme: Scheme, text: str) -> list[Identifier]:
    """Return where the records that the text names would be stored, the most specific first."""
    if not text.strip():
        return []
    locations = [*_as_a_code(registry, scheme, text), *_as_a_key(scheme, text)]
    return list(dict.fromkeys(locations))[:_MAX_READS]


def _as_a_code(registry: Registry, scheme: Scheme, text: str) -> Iterator[Identifier]:
    """Yield the locations of each level, taking the text as a whole code or URL."""
    for spelling in dict.fromkeys([text, url_repair.without_trailing_punctuation(text)]):
        if identifier := typed_input.identifier_in(registry, scheme, spelling):
            parsed = parsing.ParsedIdentifier(identifier, {}, identifier)
            for level in record_locations.level_locations(scheme, parsed):
                yield from level
            return


def _as_a_key(scheme: Scheme, text: str) -> Iterator[Identifier]:
    """Yield the locations of the text as a key of any type, in each likely spelling."""
    key = text.strip()
    variants = url_repair.variants(key, is_last=True, with_typographic=True)
    key_types = dict.fromkeys(part.ai for edition in scheme.editions for part in edition.key_types)
    for spelling in dict.fromkeys([key, *variants, key.upper(), key.lower()]):
        for ai in key_types:
            with suppress(InvalidInput):
                parsed = candidates.parse_all_editions(scheme, ai, spelling)
                for candidate, location in record_locations.candidate_locations(scheme, parsed):
                    if not candidate.parsed.pattern_faults:
                        yield location
