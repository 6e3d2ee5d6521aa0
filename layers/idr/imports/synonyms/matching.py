"""Compares what a person wrote with the phrases in `table`.

An `entry` is one of the table's strings: phrases with commas between them.
"""

import re
from functools import cache, lru_cache

from idr.domain.text import without_case_or_accents
from idr.imports.synonyms import table

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
# What Airtable, JSON:API, GraphQL, Elasticsearch, Shopware, WordPress and Akeneo put around a name.
_NESTING = re.compile(
    r"^(fields|attributes|node|_source|properties|translations(\.DEFAULT)?)\.|\.rendered$"
    r"|(?<=_[A-Z]{2})-\w+$"
)
_WORD = re.compile(r"[^\W_]+|#")
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
_COMPOUND = re.compile(r"(.{3,}?)(?:nummer|number|code|nr|no)")  # as in Chargennummer
_NUMBERED = "#"


@cache
def phrases(entry: str) -> frozenset[str]:
    """Return an entry's phrases, without letter case or accents."""
    return frozenset(map(without_case_or_accents, entry.split(", ")))


def is_one_of(text: str, entry: str) -> bool:
    """Return True if the whole text is one of an entry's phrases."""
    return len(text) < 30 and without_case_or_accents(text) in phrases(entry)


@lru_cache(maxsize=4096)
def tokens(name: str) -> tuple[str, ...]:
    """Split a name into words without case or accents: `LotNo.` gives `("lot", "no")`."""
    bare = _NESTING.sub("", name[:200])
    return tuple(_WORD.findall(without_case_or_accents(_CAMEL.sub(" ", bare))))


def without_joining(words: tuple[str, ...]) -> tuple[str, ...]:
    """Drop inner words such as `of` and `de`. A first or last `de` joins nothing: it is German."""
    inner = (word for word in words[1:-1] if word not in phrases(table.JOINING))
    return (words[0], *inner, words[-1]) if len(words) > 2 else words


def mentions(name: str, entry: str) -> bool:
    """Return True if any word of a name is one of an entry's phrases."""
    return any(_stem(word) in phrases(entry) for word in tokens(name))


def is_numbered(name: str) -> bool:
    """Return True if a name says that it is a number or a code, as `Object No.` does."""
    return _reduced(tokens(name)).endswith(_NUMBERED)


@cache
def spellings(entry: str) -> frozenset[str]:
    """Return the forms of an entry's phrases. A name matches if one of its `forms` is there."""
    listed = [tokens(phrase) for phrase in entry.split(", ")]
    return frozenset({*map("".join, listed), *map(_reduced, listed)} - {""})


@lru_cache(maxsize=4096)
def forms(name: str, may_be_numbered: bool = False) -> frozenset[str]:
    """Return the forms of a column's name, to compare with an entry's `spellings`.

    With `may_be_numbered`, `Lot No.` and `Lot ID` are also `Lot`.
    """
    result = set()
    for words in (tokens(name), tokens(_BRACKETED.sub(" ", name[:200]))):
        result |= {"".join(words), _reduced(words)}
        if may_be_numbered:
            result.add(_reduced(words).removesuffix(_NUMBERED))
            result.add(_reduced(tuple(word for word in words if word != "id")))
    return frozenset(result - {""})


def _reduced(words: tuple[str, ...]) -> str:
    """Join words into one form: `N° de lot`, `Lot No.` and `Lotnummer` all give `lot#`."""
    words = without_joining(words)
    named = [word for word in words if word != "#" and word not in phrases(table.NUMBER)]
    stems = "".join(map(_stem, named))
    if not stems:
        return "".join(words)
    return stems + _NUMBERED * (stems != "".join(words))


def _stem(word: str) -> str:
    return match[1] if (match := _COMPOUND.fullmatch(word)) else word
