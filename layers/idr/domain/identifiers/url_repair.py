"""What a path may have been before a mail client, a printer or a keyboard changed it.

These are only second readings. The exact one always wins, and `settle` says when another may.
"""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, product

from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.text import LINE_BREAK, without_typography

MAX_VARIANTS = 12  # for one path, over all of its levels

# What the sentence around a link leaves on its end. `-` and `_` end too many real values.
_PUNCTUATION = ".,;:!?)]}>\"'*/\\|`([<“”„«»‹›‘’…–—。、」』】》〉،؛؟। "
_MAX_STRIPPED = 3

# Given identifiers, the record that each has, named by where it is stored; or None.
StoredAt = Callable[[Sequence[Identifier]], Sequence[Identifier | None]]


def without_trailing_punctuation(text: str) -> str:
    return without_typography(text.rstrip(_PUNCTUATION)).rstrip(_PUNCTUATION)


def ascii_variants(value: str, *, is_last: bool) -> list[str]:
    """Spellings with less added. Only the end of a URL meets the sentence around it."""
    bases = [value, unicodedata.normalize("NFC", value), without_typography(value)]
    found = list(bases)
    if is_last:
        found += [shorter for base in bases for shorter in _shortened(base)]
    return _others(value, found)


def typographic_variants(value: str, *, is_thorough: bool = True) -> list[str]:
    """Spellings that a word processor or another system may have stored, likeliest first."""
    typed = without_typography(value)
    found = [
        "\u2013".join(typed.rsplit("-", 1)),  # a range, as in an accession number
        typed.replace("-", "\u2013"),
        typed.replace(" ", "\u00a0"),
        typed.replace("'", "\u2019"),
        unicodedata.normalize("NFD", typed),
    ]
    if is_thorough:
        found += [typed.replace("-", dash) for dash in "\u2011\u2010\u2014\u2212"]
    return [other for other in _others(value, found) if other != typed]


def variants(value: str, *, is_last: bool, with_fancier: bool) -> list[str]:
    found = ascii_variants(value, is_last=is_last)
    if with_fancier:
        found += typographic_variants(without_trailing_punctuation(value) if is_last else value)
    return _others(value, found)


def segment_variants(segments: list[str]) -> Iterator[list[str]]:
    """The segments as they came, then ever more tidied, for a path that does not even parse."""
    yield segments
    tidy = [shown for segment in segments if (shown := LINE_BREAK.sub("", segment))]
    yield tidy
    while tidy and not without_trailing_punctuation(tidy[-1]):
        tidy = tidy[:-1]
        yield tidy
    if tidy:  # a compressed segment is not a value, so `variants` would not clean it
        yield [*tidy[:-1], without_trailing_punctuation(tidy[-1])]


def match_name(name: str, names: Iterable[str]) -> str:
    """The name itself, or else the only one that differs from it in case or form; or nothing."""
    known, folded = set(names), without_typography(name).casefold()
    alike = [other for other in known if other.casefold() == folded]
    return name if name in known else alike[0] if len(alike) == 1 else ""


def with_scheme_names(scheme: Scheme, segments: list[str]) -> list[str]:
    """Key type, key and qualifiers, with each name as the scheme spells it. Values keep case."""
    names = {name for edition in scheme.editions for name in edition.names}
    key_type = match_name(segments[0], names) or segments[0]
    parts = (edition.key_type(key_type) for edition in scheme.editions)
    if not any(part and part.qualifiers for part in parts):
        return [key_type, *segments[1:]]
    return [s if n % 2 else match_name(s, names) or s for n, s in enumerate(segments)]


def match_stored(
    levels: Sequence[Identifier], others: dict[str, list[str]], occupants: StoredAt
) -> tuple[dict[str, str], set[str]]:
    """The values that records vouch for, by `ai`; and the parts that several records would fit.

    `levels` are the exact reading's, and `others` has the other spellings of each value. A value
    that any exact record holds is never read otherwise, so no record gets another's scans.
    """
    exact = dict(zip(levels, occupants(levels), strict=True))
    values = {ai: value for level in levels if exact[level] for ai, value in level.pairs}
    unclear: set[str] = set()
    left = MAX_VARIANTS
    for level in sorted(levels, key=lambda level: len(level.qualifiers)):
        choices = [[values[ai]] if ai in values else [v, *others[ai]] for ai, v in level.pairs]
        if all(len(choice) == 1 for choice in choices):
            continue
        readings = [with_values(level, chosen) for chosen in islice(product(*choices), left + 1)]
        left -= len(readings) - 1
        stored = zip(occupants(readings), readings, strict=True)
        fits = {home: reading for home, reading in stored if home}
        if len(fits) == 1:
            values |= dict(fits.popitem()[1].pairs)
        elif fits:
            unclear |= dict(level.pairs).keys()
    return values, unclear - values.keys()


def with_values(identifier: Identifier, values: Sequence[str]) -> Identifier:
    """The identifier with other values, the key's first."""
    codes = (ai for ai, _ in identifier.qualifiers)
    return identifier._replace(key=values[0], qualifiers=tuple(zip(codes, values[1:], strict=True)))


def _shortened(text: str) -> list[str]:
    """The bare text; then with a mark or two left on, which may be its own: `AB(1)`, `Inc.`."""
    bare = text.rstrip(_PUNCTUATION + "．，；：！？）\u00a0\u200b")
    return [text[:end] for end in range(len(bare), len(text))][:_MAX_STRIPPED]


def _others(value: str, found: Iterable[str]) -> list[str]:
    return [other for other in dict.fromkeys(found) if other and other != value]
