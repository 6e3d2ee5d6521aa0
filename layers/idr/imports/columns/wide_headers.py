"""Reads a language and a link type from a column's name, such as `Manual URL (fr)`.

A wide sheet has one row for each item, and one column for each language or link type.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from idr.domain import Document, Scheme
from idr.domain.links import link_types
from idr.errors import FileRefused, quoted
from idr.imports.synonyms import languages, table
from idr.imports.synonyms.link_names import find_link_type
from idr.imports.synonyms.matching import forms, is_one_of, mentions, phrases, spellings, tokens
from idr.imports.values import cells
from idr.models.links import LANGUAGE_TAG, MEDIA_TYPE

_MAX_WORDS = 10
_FILLER = f"{table.PAGE}, {table.JOINING}"

Words = tuple[str, ...]


class LinkKind(NamedTuple):
    """The link type, languages and media type of a column's links. Each may be empty."""

    link_type: str = ""
    languages: tuple[str, ...] = ()
    media_type: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.link_type, *self.languages, self.media_type)))

    @property
    def members(self) -> Document:
        """Those that are not empty, as the members of a link."""
        named = {"linkType": self[0], "hreflang": list(self[1]), "mimeType": self[2]}
        return {name: value for name, value in named.items() if value}


PLAIN = LinkKind()


def mentions_url(name: str) -> bool:
    """Return True if a column's name has a word such as `URL` or `link`."""
    return mentions(name, table.URL_WORDS)


def parse_url_header(name: str, scheme: Scheme | None) -> LinkKind | None:
    """Return the kind of link that a column's name describes, or None.

    Every word must be understood: `Old URL (fr)` is not the French link.
    """
    # A shop's picture columns are for its own pages, not for whoever scans.
    if mentions(name, table.PICTURE) and "related" not in tokens(name):
        return None
    link_type = find_link_type(name, scheme)
    kind = LinkKind(link_type) if link_type else _parse_header(name, table.URL_WORDS, scheme)
    return None if kind and kind.link_type.startswith("gs1:default") else kind


def parse_title_header(name: str, scheme: Scheme | None) -> LinkKind | None:
    """Return the kind of link that a column such as `Title (fr)` has titles for, or None."""
    kind = _parse_header(name, table.TITLE, scheme) if mentions(name, table.TITLE) else None
    return kind or _in_a_language(name, ", ".join(table.FIELDS["title"]))


def is_lesser_title(name: str) -> bool:
    """Return True if a column such as `generic_name_fr` is for items that have no other title."""
    is_plain = not forms(name).isdisjoint(spellings(table.LESSER_TITLES))
    return is_plain or _in_a_language(name, table.LESSER_TITLES) is not None


def _in_a_language(name: str, entry: str) -> LinkKind | None:
    """Return the language in a name whose other words are one of an entry's phrases."""
    for language, rest in _language_splits(name, ""):
        if language and not forms(" ".join(rest)).isdisjoint(spellings(entry)):
            return LinkKind("", (language,))
    return None


def parse_link_option(column: str, text: str, scheme: Scheme | None) -> LinkKind:
    """Parse what `--link` says of a column, such as `gs1:instructions,fr`."""
    kind = PLAIN
    for item in filter(None, map(str.strip, text.split(","))):
        link_type = find_link_type(item, scheme) if ":" not in item else ""
        link_type = link_type or cells.link_type(item)
        is_type = not link_types.problem(scheme, link_type) if scheme else ":" in link_type
        if is_type and not kind.link_type:
            kind = kind._replace(link_type=link_type)
        elif re.fullmatch(MEDIA_TYPE, item):
            kind = kind._replace(media_type=item)
        elif not is_type and re.fullmatch(LANGUAGE_TAG, tag := languages.tag(item)):
            kind = kind._replace(languages=(*kind.languages, tag))
        else:
            raise FileRefused(
                f"{quoted(item)}, given for the column {quoted(column)}, is not a language, a "
                "media type or its one link type."
            )
    return kind


def _parse_header(name: str, entry: str, scheme: Scheme | None) -> LinkKind | None:
    """Return the language and link type in a name, without the words of `entry`, or None."""
    for language, rest in _language_splits(name, entry):
        significant = [word for word in rest if not _is_filler(word, name)]
        spellings = (" ".join(rest), " ".join(significant))
        link_type = next(filter(None, (find_link_type(s, scheme) for s in spellings)), "")
        if link_type or not significant:
            return LinkKind(link_type, (language,) if language else ())
    return None


def _is_filler(word: str, name: str) -> bool:
    """Return True if a word of a name says nothing, as `page` and `of` do.

    `de` and `en` join words only between spaces. Elsewhere they are languages.
    """
    return word in phrases(_FILLER) and (word not in table.LANGUAGES or f" {word} " in name)


@lru_cache(maxsize=1024)
def _language_splits(name: str, entry: str) -> list[tuple[str, Words]]:
    """Return each language that a name may hold, and lastly none, with the other words."""
    if not 0 < len(tokens(name)) <= _MAX_WORDS:
        return []
    words = tuple(word for word in tokens(name) if word not in phrases(entry))
    return [*_languages(name, words), ("", words)]


def _languages(name: str, words: Words) -> Iterator[tuple[str, Words]]:
    # `en/fr` is two languages, and not English in France.
    for length in (1,) if re.search("[/,&+]", name) else (3, 2, 1):
        for start in range(len(words) - length + 1):
            first = words[start]
            is_joining = _is_filler(first, name)
            is_country = length == 1 and is_one_of(first, table.COUNTRY_CODES)
            is_other = is_joining or is_country or is_one_of(first, table.NOT_LANGUAGES)
            if not is_other and (tag := languages.tag_for_words(words[start : start + length])):
                yield tag, words[:start] + words[start + length :]
