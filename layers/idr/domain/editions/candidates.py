"""The identifiers that a path may name, under each edition of its scheme.

A scheme that has never been edited gives exactly one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from idr.domain.identifiers import ark_keys, folding, parsing
from idr.domain.identifiers.identifier import Identifier, Pair, pair_up
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.identifiers.scheme import Scheme
from idr.errors import Fault, InvalidInput
from idr.gs1 import syntax as gs1


class Candidate(NamedTuple):
    """One identifier that a path may name.

    Its `pattern_faults` are those that every edition which parses it so agrees on.
    """

    parsed: ParsedIdentifier
    until: str = ""  # if its name has passed to another part, only records created by then count


class Candidates(NamedTuple):
    """Every identifier that a path may name."""

    by_precedence: list[Candidate]  # in the order of `Scheme.editions`
    parsed: ParsedIdentifier  # as today's scheme reads it, if it can
    faults: Sequence[Fault]  # what today's scheme has against it: the answer if nothing is stored


def parse_all_editions(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair] = (), *, lax: bool = False
) -> Candidates:
    """Parse a key and its qualifiers under every edition of the scheme.

    Raises `InvalidInput` if no edition can. With `lax`, a value outside a GS1 scheme need only
    contain a match of its pattern.
    """
    return _parse_in_each(scheme, lambda edition: _parse(edition, key_type, key, qualifiers, lax))


def parse_path_in_all_editions(
    scheme: Scheme, segments: list[str], *, lax: bool = False
) -> Candidates:
    """Parse a path's segments, from the key type on, under every edition of the scheme.

    Each edition decides for itself whether what follows the key is qualifiers or more of the key.
    """

    def parse(edition: Scheme) -> ParsedIdentifier:
        part = edition.key_type(segments[0])
        if part and part.is_path:
            join = ark_keys.from_segments if part.is_ark else "/".join
            return _parse(edition, segments[0], join(segments[1:]), (), lax)
        (key_type, key), *qualifiers = pair_up(segments)
        return _parse(edition, key_type, key, qualifiers, lax)

    return _parse_in_each(scheme, parse)


def _parse_in_each(scheme: Scheme, parse: Callable[[Scheme], ParsedIdentifier]) -> Candidates:
    """Call `parse` with each edition, and merge the results that name the same identifier."""
    if not scheme.former:
        parsed = parse(scheme)
        return Candidates([Candidate(parsed)], parsed, list(parsed.pattern_faults.values()))
    by_identity: dict[Identifier, Candidate] = {}
    today: ParsedIdentifier | None = None
    faults: Sequence[Fault] = ()
    for edition in scheme.editions:
        try:
            parsed = parse(edition)
        except InvalidInput as error:
            faults = error.faults if edition is scheme else faults
            continue
        if edition is scheme:
            today, faults = parsed, list(parsed.pattern_faults.values())
        name = canonical_identifier(scheme, parsed.identifier)
        by_identity[name] = _merged(by_identity.get(name), parsed, edition, edition is scheme)
    if not by_identity:
        raise InvalidInput(faults)
    candidates = list(by_identity.values())
    if today is None:
        return Candidates([c._replace(until="") for c in candidates], candidates[0].parsed, faults)
    current = by_identity[canonical_identifier(scheme, today.identifier)]
    return Candidates(candidates, current.parsed, faults)


def canonical_identifier(scheme: Scheme, identifier: Identifier) -> Identifier:
    """Return the one form that an identifier has, whichever edition spelled or stored it.

    It has the oldest `ai` of each part, a GTIN of 14 digits, and every fold that the key has had.
    """
    if not scheme.former:
        return identifier
    namespace, ai, key, qualifiers = identifier
    pairs = tuple([(scheme.codes(code)[0], value) for code, value in qualifiers])
    key = gs1.pad("01", key) if is_gtin(scheme, ai) else key
    for part in scheme.versions_of_part(ai):
        key = folding.canonical(part, key) if part.fold or part.is_ark else key
    return Identifier(namespace, scheme.codes(ai)[0], key, pairs)


def _parse(
    edition: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair], lax: bool
) -> ParsedIdentifier:
    parsed = parsing.parse_leniently(edition, key_type, key, qualifiers)
    if lax and not edition.is_gs1:
        return parsed._replace(pattern_faults=parsing.faults_without_any_match(edition, parsed))
    return parsed


def _merged(
    earlier: Candidate | None, parsed: ParsedIdentifier, edition: Scheme, is_today: bool
) -> Candidate:
    """Combine what one more edition made of an identifier with the `earlier` candidate for it.

    Today's spelling is kept. A value has a fault only if both editions refuse it.
    """
    # An edition from a backup has no date. "0" keeps it from taking records of a name in use.
    until = "" if is_today else edition.until or "0"
    if earlier is None:
        return Candidate(parsed, until)
    kept, other = (parsed, earlier.parsed) if is_today else (earlier.parsed, parsed)
    pairs = zip(kept.identifier.pairs, other.identifier.pairs, strict=True)
    ours, theirs = kept.pattern_faults, other.pattern_faults
    shared = {a: ours[a] for (a, _), (b, _) in pairs if a in ours and b in theirs}
    until = until and earlier.until and max(until, earlier.until)
    return Candidate(kept._replace(pattern_faults=shared), until)


def is_gtin(scheme: Scheme, ai: str) -> bool:
    """Return True if the key type is GS1's GTIN, now or in a former edition."""
    return "01" in scheme.codes(ai) and (scheme.is_gs1 or scheme.has_changed_standard)
