"""Where an identifier's record may be stored, under any edition of its scheme.

A *location* is the identifier as some edition would have stored it: with a former `ai`, another
folding, or another length of GTIN. In a scheme that was never edited, each has just one, unless
it is an ARK with escapes.
"""

from itertools import islice, product

from idr.domain.editions.candidates import Candidate, Candidates, is_gtin
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.levels import levels_of
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records.record import Record
from idr.gs1 import syntax as gs1

_MAX_LOCATIONS = 64


def storage_locations(
    scheme: Scheme, identifier: Identifier, sent_key: str = "", *, is_a_scan: bool = False
) -> list[Identifier]:
    """Return each location that may have the identifier's record.

    `sent_key` is the key as the request spelled it. If two locations have records, that one wins.
    """
    if not (scheme.former or has_ark_escapes(scheme, identifier)):
        return [identifier]
    keys = [identifier.key]
    if scheme.has_changed_standard and is_gtin(scheme, identifier.ai):
        keys = list(dict.fromkeys([sent_key or identifier.key, *gs1.spellings(identifier.key)]))
    elif folding.has_changed(scheme, identifier.ai):
        sent = sent_key or identifier.key
        folds = (folding.canonical(part, sent) for part in scheme.versions_of_part(identifier.ai))
        keys = list(filter(None, dict.fromkeys([sent, identifier.key, *folds])))
    if has_ark_escapes(scheme, identifier) and (part := scheme.part(identifier.ai)):
        spellings = folding.ark_spellings(part, sent_key or keys[0], is_a_scan=is_a_scan)
        keys = list(dict.fromkeys([*spellings, *keys]))
    codes = [dict.fromkeys([ai, *scheme.codes(ai)]) for ai, _ in identifier.pairs]
    values = [value for _, value in identifier.qualifiers]
    return [
        Identifier(identifier.namespace, ai, key, tuple(zip(rest, values, strict=True)))
        for key, ai, *rest in islice(product(keys, *codes), _MAX_LOCATIONS)
    ]


def has_ark_escapes(scheme: Scheme, identifier: Identifier) -> bool:
    """Return True for an ARK with a `%XX`, whose record may be stored under another spelling."""
    return "%" in identifier.key and bool((part := scheme.part(identifier.ai)) and part.is_ark)


def level_locations(scheme: Scheme, parsed: ParsedIdentifier) -> list[list[Identifier]]:
    """Return the locations of each of the identifier's levels, most specific level first."""
    levels = levels_of(scheme, parsed)
    if scheme.has_changed_standard and not parsed.pattern_faults:
        # What was registered under either standard's levels is still found.
        ours = parsed.identifier
        levels = list(dict.fromkeys([*gs1.levels(ours)[:-1], *ours.prefixes()]))
    return [
        storage_locations(scheme, level, _as_sent(scheme, parsed, level), is_a_scan=True)
        for level in levels
    ]


def candidate_locations(
    scheme: Scheme, candidates: Candidates
) -> list[tuple[Candidate, Identifier]]:
    """Return each candidate with each of its own locations, without the levels above it."""
    return [
        (c, location)
        for c in candidates.by_precedence
        for location in storage_locations(scheme, c.parsed.identifier, c.parsed.as_sent.key)
    ]


def locations_for_rules(scheme: Scheme, parsed: ParsedIdentifier) -> list[Identifier]:
    """Return the spellings of an identifier that a prefix rule may match, in the order to try."""
    own = parsed.identifier if scheme.is_gs1 else parsed.as_sent
    if not scheme.has_changed_standard:
        return [own]
    return [own, *storage_locations(scheme, parsed.identifier, parsed.as_sent.key)]


def was_created_by(record: Record, until: str) -> bool:
    """Return True if the record existed at `until`, or if `until` is empty."""
    return not until or record.created_at <= until


def _as_sent(scheme: Scheme, parsed: ParsedIdentifier, level: Identifier) -> str:
    """Return a level's key as the request spelled it. An ancestor's is the start of that key."""
    part = scheme.part(level.ai)
    if part is None or level.key == parsed.identifier.key:
        return parsed.as_sent.key
    return folding.split(part, parsed.as_sent.key, level.key)[0]
