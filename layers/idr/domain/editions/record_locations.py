"""Where an identifier's record may be stored, under any edition of its scheme.

A scheme that has never been edited has one reading of a path, and one home for each level.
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
    scheme: Scheme, identifier: Identifier, sent_key: str = ""
) -> list[Identifier]:
    """Each place that may hold the record. If two do, the spelling that was sent comes first."""
    if not scheme.former:
        return [identifier]
    keys = [identifier.key]
    if scheme.has_changed_standard and is_gtin(scheme, identifier.ai):
        keys = list(dict.fromkeys([sent_key or identifier.key, *gs1.spellings(identifier.key)]))
    elif folding.has_changed(scheme, identifier.ai):
        sent = sent_key or identifier.key
        folds = (folding.canonical(part, sent) for part in scheme.versions_of_part(identifier.ai))
        keys = list(filter(None, dict.fromkeys([sent, identifier.key, *folds])))
    codes = [dict.fromkeys([ai, *scheme.codes(ai)]) for ai, _ in identifier.pairs]
    values = [value for _, value in identifier.qualifiers]
    return [
        Identifier(identifier.namespace, ai, key, tuple(zip(rest, values, strict=True)))
        for key, ai, *rest in islice(product(keys, *codes), _MAX_LOCATIONS)
    ]


def level_locations(scheme: Scheme, parsed: ParsedIdentifier) -> list[list[Identifier]]:
    """The homes of each level, most specific first."""
    found = levels_of(scheme, parsed)
    if scheme.has_changed_standard and not parsed.pattern_faults:
        # What was registered under either standard's levels is still found.
        ours = parsed.identifier
        found = list(dict.fromkeys([*gs1.levels(ours)[:-1], *ours.prefixes()]))
    return [storage_locations(scheme, level, _as_sent(scheme, parsed, level)) for level in found]


def candidate_locations(scheme: Scheme, sought: Candidates) -> list[tuple[Candidate, Identifier]]:
    """The homes of the path itself, without the levels above it."""
    return [
        (meaning, home)
        for meaning in sought.by_precedence
        for home in storage_locations(scheme, meaning.parsed.identifier, meaning.parsed.as_sent.key)
    ]


def locations_for_rules(scheme: Scheme, parsed: ParsedIdentifier) -> list[Identifier]:
    """Return the spellings of an identifier that a prefix rule may match, in the order to try."""
    own = parsed.identifier if scheme.is_gs1 else parsed.as_sent
    if not scheme.has_changed_standard:
        return [own]
    return [own, *storage_locations(scheme, parsed.identifier, parsed.as_sent.key)]


def was_created_by(record: Record, until: str) -> bool:
    return not until or record.created_at <= until


def _as_sent(scheme: Scheme, parsed: ParsedIdentifier, level: Identifier) -> str:
    part = scheme.part(level.ai)
    if part is None or level.key == parsed.identifier.key:
        return parsed.as_sent.key
    return folding.split(part, parsed.as_sent.key, level.key)[0]
