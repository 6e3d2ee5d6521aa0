"""Finds a BCP 47 tag from a language's name, its three-letter code or its tag."""

import re
from collections.abc import Sequence
from functools import lru_cache

from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of, phrases, tokens

_BY_NAME = {name: tag for tag, names in table.LANGUAGES.items() for name in phrases(names)}
_VARIETIES = {name: tag for tag, names in table.VARIETIES.items() for name in phrases(names)}
_TAG = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*")


def tag_for_words(words: Sequence[str]) -> str:
    """Return the tag if the words are a language and at most its variety, or else ""."""
    if not words:
        return ""
    language = words[0] if words[0] in table.LANGUAGES else _BY_NAME.get(words[0], "")
    rest = " ".join(words[1:])
    if language and not rest:
        return language
    region = rest.upper() if len(rest) == 2 and rest.isalpha() and rest.isascii() else ""
    if language and (variety := _VARIETIES.get(rest, region)):
        return f"{language.partition('-')[0]}-{variety}"
    variety = _VARIETIES.get(" ".join(words[:-1]), "")
    return f"{_BY_NAME[words[-1]]}-{variety}" if variety and words[-1] in _BY_NAME else ""


def tag(text: str) -> str:
    """Return one language's tag, or "". A tag is kept as it is written, if it is the shortest."""
    if not _TAG.fullmatch(text):
        return tag_for_words(tokens(text))
    first, *rest = re.split("[-_]", text)
    return "-".join([_BY_NAME.get(first.lower(), first), *rest])


@lru_cache(maxsize=1024)
def tags(cell: str) -> tuple[str, ...] | None:
    """Return the tag of every language in a cell, or None if one is not understood."""
    parts = filter(None, map(str.strip, re.split(r"[,;|/+&\n]", cell)))
    result = [one for part in parts for one in _split_on_spaces(part)]
    return tuple(dict.fromkeys(result)) if all(result) else None


def _split_on_spaces(part: str) -> list[str]:
    """Return the tags in text with spaces, with "" for what is not understood.

    `en fr` is two languages. `English (en)` and `French (CA)` are one, and `Old French` none.
    """
    words = [word.strip("()") for word in part.split() if word != "-"]
    each = list(map(tag, words))
    if len(set(map(str.lower, each))) == 1:
        return each[:1]
    if all(map(is_known, each)) and "(" not in part:
        return each
    return [tag(part)] if tag(part) or not all(map(_TAG.fullmatch, words)) else each


def is_known(code: str) -> bool:
    """Return True if a tag is surely meant as a language.

    `UK` and `SE` are valid tags too, but in capitals they more often mean countries.
    """
    if is_one_of(code, table.COUNTRY_CODES) and code.isupper():
        return False
    return code.partition("-")[0].lower() in table.LANGUAGES
