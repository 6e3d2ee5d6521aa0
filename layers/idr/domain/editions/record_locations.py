"""Where an identifier's record may be stored, under any edition of its scheme.

A scheme that has never been edited has one reading of a path, and one home for each level.
"""

from collections.abc import Callable, Sequence
from itertools import islice, product
from typing import NamedTuple

from idr.domain.identifiers import folding, parsing
from idr.domain.identifiers.identifier import Identifier, Pair, pair_up
from idr.domain.identifiers.parsing import Parsed
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records.record import Record
from idr.domain.resolution import choice
from idr.errors import Fault, InvalidInput
from idr.gs1 import syntax as gs1

_MOST_HOMES = 64


class Meaning(NamedTuple):
    """One identifier that a path may name. Its doubts are those that every edition has."""

    parsed: Parsed
    until: str = ""  # if its name has passed to another part, it holds for records older than this


class Sought(NamedTuple):
    """All that a path may name."""

    meanings: list[Meaning]  # in the order of their claim to it
    parsed: Parsed  # as today's scheme reads it, if it can
    faults: Sequence[Fault]  # what today's scheme has against it: the answer if nothing is stored


def seek(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair] = (), *, lax: bool = False
) -> Sought:
    """With `lax`, a value outside a GS1 scheme need only contain a match of its pattern."""
    return _seek(scheme, lambda edition: _parse(edition, key_type, key, qualifiers, lax))


def seek_path(scheme: Scheme, segments: list[str], *, lax: bool = False) -> Sought:
    """From a key type on. Each edition says whether what follows its key is more of the key."""

    def parse(edition: Scheme) -> Parsed:
        part = edition.key_type(segments[0])
        if part and part.is_path:
            return _parse(edition, segments[0], "/".join(segments[1:]), (), lax)
        (key_type, key), *qualifiers = pair_up(segments)
        return _parse(edition, key_type, key, qualifiers, lax)

    return _seek(scheme, parse)


def _seek(scheme: Scheme, parse: Callable[[Scheme], Parsed]) -> Sought:
    if not scheme.former:
        parsed = parse(scheme)
        return Sought([Meaning(parsed)], parsed, list(parsed.doubts.values()))
    by_identity: dict[Identifier, Meaning] = {}
    today: Parsed | None = None
    faults: Sequence[Fault] = ()
    for edition in scheme.editions:
        try:
            parsed = parse(edition)
        except InvalidInput as error:
            faults = error.faults if edition is scheme else faults
            continue
        if edition is scheme:
            today, faults = parsed, list(parsed.doubts.values())
        name = identity(scheme, parsed.identifier)
        by_identity[name] = _joined(by_identity.get(name), parsed, edition, edition is scheme)
    if not by_identity:
        raise InvalidInput(faults)
    meanings = list(by_identity.values())
    if today is None:
        return Sought([m._replace(until="") for m in meanings], meanings[0].parsed, faults)
    return Sought(meanings, by_identity[identity(scheme, today.identifier)].parsed, faults)


def identity(scheme: Scheme, identifier: Identifier) -> Identifier:
    """The same for every home of one identifier."""
    if not scheme.former:
        return identifier
    namespace, ai, key, qualifiers = identifier
    pairs = tuple([(scheme.codes(code)[0], value) for code, value in qualifiers])
    key = gs1.pad("01", key) if _is_gtin(scheme, ai) else key
    for part in scheme.incarnations(ai):
        key = folding.canonical(part, key) if part.fold or part.is_ark else key
    return Identifier(namespace, scheme.codes(ai)[0], key, pairs)


def homes(scheme: Scheme, identifier: Identifier, sent_key: str = "") -> list[Identifier]:
    """Each place that may hold the record. If two do, the spelling that was sent comes first."""
    if not scheme.former:
        return [identifier]
    keys = [identifier.key]
    if scheme.has_changed_standard and _is_gtin(scheme, identifier.ai):
        keys = list(dict.fromkeys([sent_key or identifier.key, *gs1.spellings(identifier.key)]))
    elif folding.has_changed(scheme, identifier.ai):
        sent = sent_key or identifier.key
        folds = (folding.canonical(part, sent) for part in scheme.incarnations(identifier.ai))
        keys = list(filter(None, dict.fromkeys([sent, identifier.key, *folds])))
    codes = [dict.fromkeys([ai, *scheme.codes(ai)]) for ai, _ in identifier.pairs]
    values = [value for _, value in identifier.qualifiers]
    return [
        Identifier(identifier.namespace, ai, key, tuple(zip(rest, values, strict=True)))
        for key, ai, *rest in islice(product(keys, *codes), _MOST_HOMES)
    ]


def levels(scheme: Scheme, parsed: Parsed) -> list[list[Identifier]]:
    """The homes of each level, most specific first."""
    found = choice.levels_of(scheme, parsed)
    if scheme.has_changed_standard and not parsed.doubts:
        # What was registered under either standard's levels is still found.
        ours = parsed.identifier
        found = list(dict.fromkeys([*gs1.levels(ours)[:-1], *ours.prefixes()]))
    return [homes(scheme, level, _as_sent(scheme, parsed, level)) for level in found]


def own_homes(scheme: Scheme, sought: Sought) -> list[tuple[Meaning, Identifier]]:
    """The homes of the path itself, without the levels above it."""
    return [
        (meaning, home)
        for meaning in sought.meanings
        for home in homes(scheme, meaning.parsed.identifier, meaning.parsed.as_sent.key)
    ]


def predates(record: Record, until: str) -> bool:
    return not until or record.created_at <= until


def _parse(
    edition: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair], lax: bool
) -> Parsed:
    parsed = parsing.parse_any(edition, key_type, key, qualifiers)
    if lax and not edition.is_gs1:
        return parsed._replace(doubts=parsing.strays(edition, parsed))
    return parsed


def _as_sent(scheme: Scheme, parsed: Parsed, level: Identifier) -> str:
    part = scheme.part(level.ai)
    if part is None or level.key == parsed.identifier.key:
        return parsed.as_sent.key
    return folding.split(part, parsed.as_sent.key, level.key)[0]


def _joined(held: Meaning | None, parsed: Parsed, edition: Scheme, is_today: bool) -> Meaning:
    """One meaning from two editions. Today's spelling is kept, and only the doubts of both."""
    # An adopted edition has no date, and takes no record from a name that is in use.
    until = "" if is_today else edition.until or "0"
    if held is None:
        return Meaning(parsed, until)
    kept, other = (parsed, held.parsed) if is_today else (held.parsed, parsed)
    pairs = zip(kept.identifier.pairs, other.identifier.pairs, strict=True)
    doubts = {
        a: kept.doubts[a] for (a, _), (b, _) in pairs if a in kept.doubts and b in other.doubts
    }
    return Meaning(kept._replace(doubts=doubts), until and held.until and max(until, held.until))


def _is_gtin(scheme: Scheme, ai: str) -> bool:
    return "01" in scheme.codes(ai) and (scheme.is_gs1 or scheme.has_changed_standard)
