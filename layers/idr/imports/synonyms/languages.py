"""Languages by name, by three-letter code or by tag."""

import re
from collections.abc import Sequence
from functools import lru_cache

from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of, phrases, tokens

_BY_NAME = {name: tag for tag, names in table.LANGUAGES.items() for name in phrases(names)}
_VARIETIES = {name: tag for tag, names in table.VARIETIES.items() for name in phrases(names)}
_TAG = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*")


def tag_for_words(words: Sequence[str]) -> str:
    """The tag, if these words are a language and at most its variety."""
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
    """One language's tag, or nothing. A tag is kept as it is written, if it is the shortest."""
    if not _TAG.fullmatch(text):
        return tag_for_words(tokens(text))
    first, *rest = re.split("[-_]", text)
    return "-".join([_BY_NAME.get(first.lower(), first), *rest])


@lru_cache(maxsize=1024)
def tags(cell: str) -> tuple[str, ...] | None:
    """Every language in a cell, or None if one is not understood."""
    parts = filter(None, map(str.strip, re.split(r"[,;|/+&\n]", cell)))
    result = [one for part in parts for one in _split_on_spaces(part)]
    return tuple(dict.fromkeys(result)) if all(result) else None


def _split_on_spaces(part: str) -> list[str]:
    """`en fr` is two languages. `English (en)` and `French (CA)` are one, and `Old French` none."""
    words = [word.strip("()") for word in part.split() if word != "-"]
    each = list(map(tag, words))
    if len(set(map(str.lower, each))) == 1:
        return each[:1]
    if all(map(is_known, each)) and "(" not in part:
        return each
    return [tag(part)] if tag(part) or not all(map(_TAG.fullmatch, words)) else each


def is_known(code: str) -> bool:
    """Whether this is surely meant as a language. `UK` and `SE` are tags too, of other tongues."""
    if is_one_of(code, table.COUNTRY_CODES) and code.isupper():
        return False
    return code.partition("-")[0].lower() in table.LANGUAGES
