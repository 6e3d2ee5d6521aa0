"""Guessing what a path was before a mail client, a printer or a keyboard changed it.

A URL that ends a sentence may arrive as `/acc/1975.12).`, and a key that was stored with an en dash
may be typed with a hyphen. `segment_variants` and `variants` list other spellings, and
`match_stored` accepts one only if a record has it. The path as it was sent always wins.

A repair of a plain-looking path must also be allowed by `_NEEDS_NO_REPAIR`, in
`services.resolving.service`.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, product
from urllib.parse import unquote

from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.text import LINE_BREAK, without_typography

MAX_VARIANTS = 12  # for one path, over all of its levels

# What the sentence around a link leaves on its end. `-` and `_` end too many real values.
_PUNCTUATION = ".,;:!?)]}>\"'*/\\|`([<“”„«»‹›‘’…–—。、」』】》〉،؛؟। "
_MAX_STRIPPED = 3
# Browsers and mail clients leave these marks as they are: !'()*,.:;[]
_ESCAPED_ON_PURPOSE = re.compile(r".*%(2[1789ACE]|3[AB]|5[BD])", re.IGNORECASE)

# Given identifiers, where the record of each is stored, or None if it has none.
StoredAt = Callable[[Sequence[Identifier]], Sequence[Identifier | None]]


def without_trailing_punctuation(text: str) -> str:
    """Return the text as a plain keyboard types it, without punctuation at its end."""
    return without_typography(text.rstrip(_PUNCTUATION)).rstrip(_PUNCTUATION)


def lacks_escaped_mark(value: str, raw_path: str) -> bool:
    """Return True if a repaired last value ends before a mark that the path has as an escape."""
    match = _ESCAPED_ON_PURPOSE.match(raw_path.rstrip("/").rpartition("/")[2])
    meant, kept = unquote(match[0]) if match else "", value.rpartition("/")[2]
    return len(kept) < len(meant) and meant.startswith(kept)


def ascii_variants(value: str, *, is_last: bool) -> list[str]:
    """Return other spellings of a value, without the typography that may have been added to it.

    The last value of a path is also tried without the punctuation of the sentence around it.
    """
    bases = [value, unicodedata.normalize("NFC", value), without_typography(value)]
    spellings = list(bases)
    if is_last:
        spellings += [shorter for base in bases for shorter in _shortened(base)]
    return _others(value, spellings)


def typographic_variants(value: str, *, is_thorough: bool = True) -> list[str]:
    """Return spellings that a word processor may have stored for the value, likeliest first.

    `is_thorough` adds the rarer dashes.
    """
    typed = without_typography(value)
    spellings = [
        "\u2013".join(typed.rsplit("-", 1)),  # a range, as in an accession number
        typed.replace("-", "\u2013"),
        typed.replace(" ", "\u00a0"),
        typed.replace("'", "\u2019"),
        unicodedata.normalize("NFD", typed),
    ]
    if is_thorough:
        spellings += [typed.replace("-", dash) for dash in "\u2011\u2010\u2014\u2212"]
    return [other for other in _others(value, spellings) if other != typed]


def variants(value: str, *, is_last: bool, with_typographic: bool) -> list[str]:
    """Return the `ascii_variants` of a value and, if asked, its `typographic_variants`."""
    spellings = ascii_variants(value, is_last=is_last)
    if with_typographic:
        spellings += typographic_variants(without_trailing_punctuation(value) if is_last else value)
    return _others(value, spellings)


def segment_variants(segments: list[str]) -> Iterator[list[str]]:
    """Yield the segments of a path that does not parse: as they came, then ever more tidied."""
    yield segments
    tidy = [shown for segment in segments if (shown := LINE_BREAK.sub("", segment))]
    yield tidy
    while tidy and not without_trailing_punctuation(tidy[-1]):
        tidy = tidy[:-1]
        yield tidy
    if tidy:  # a compressed segment is not a value, so `variants` would not clean it
        yield [*tidy[:-1], without_trailing_punctuation(tidy[-1])]


def match_name(name: str, names: Iterable[str]) -> str:
    """Return `name` if it is in `names`, or else the only one that is like it, or else nothing.

    Names are alike if they differ only in case or typography.
    """
    known, folded = set(names), without_typography(name).casefold()
    alike = [other for other in known if other.casefold() == folded]
    return name if name in known else alike[0] if len(alike) == 1 else ""


def with_scheme_names(scheme: Scheme, segments: list[str]) -> list[str]:
    """Respell the key type and qualifier names in a path as the scheme has them.

    `GTIN` becomes `gtin`. Values keep their case.
    """
    names = {name for edition in scheme.editions for name in edition.names}
    key_type = match_name(segments[0], names) or segments[0]
    parts = (edition.key_type(key_type) for edition in scheme.editions)
    if not any(part and part.qualifiers for part in parts):
        return [key_type, *segments[1:]]
    return [s if n % 2 else match_name(s, names) or s for n, s in enumerate(segments)]


def match_stored(
    levels: Sequence[Identifier], others: dict[str, list[str]], stored_at: StoredAt
) -> tuple[dict[str, str], set[str]]:
    """Choose the spelling of each value that a stored record has.

    `levels` are those of the path as it was sent, and `others` has each value's other spellings by
    `ai`. Return the chosen values by `ai`, and the `ai` codes for which several records would fit.

    A value that has a record as it was sent is never changed, so no record gets another's scans.
    """
    exact = dict(zip(levels, stored_at(levels), strict=True))
    values = {ai: value for level in levels if exact[level] for ai, value in level.pairs}
    ambiguous: set[str] = set()
    left = MAX_VARIANTS
    for level in sorted(levels, key=lambda level: len(level.qualifiers)):
        choices = [[values[ai]] if ai in values else [v, *others[ai]] for ai, v in level.pairs]
        if all(len(choice) == 1 for choice in choices):
            continue
        guesses = [with_values(level, chosen) for chosen in islice(product(*choices), left + 1)]
        left -= len(guesses) - 1
        stored = zip(stored_at(guesses), guesses, strict=True)
        fits = {location: guess for location, guess in stored if location}
        if len(fits) == 1:
            values |= dict(fits.popitem()[1].pairs)
        elif fits:
            ambiguous |= dict(level.pairs).keys()
    return values, ambiguous - values.keys()


def with_values(identifier: Identifier, values: Sequence[str]) -> Identifier:
    """Return the identifier with other values, the key's first."""
    codes = (ai for ai, _ in identifier.qualifiers)
    return identifier._replace(key=values[0], qualifiers=tuple(zip(codes, values[1:], strict=True)))


def _shortened(text: str) -> list[str]:
    """Return the text without its trailing punctuation, and then with a mark or two left on.

    Those may belong to the value, as in `AB(1)` or `Inc.`.
    """
    bare = text.rstrip(_PUNCTUATION + "．，；：！？）\u00a0\u200b")
    return [text[:end] for end in range(len(bare), len(text))][:_MAX_STRIPPED]


def _others(value: str, spellings: Iterable[str]) -> list[str]:
    return [other for other in dict.fromkeys(spellings) if other and other != value]
