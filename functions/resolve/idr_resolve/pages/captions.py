"""What a page calls an identifier's parts and link types.

Built-in titles are translated. An operator's own titles are shown as they were written.
"""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from idr.domain import Scheme
from idr.domain.identifiers.identifier import Pair
from idr.domain.links import link_types
from idr.domain.resolution import ark
from idr.gs1.primary_keys import ELEMENTS
from idr.linked_art import scheme as museum
from idr.web.words import PageLanguage

_BUILT_IN = {element.shortcode: element.title for element in ELEMENTS.values()} | {
    part["shortcode"]: part["title"]
    for scheme in (ark, museum)
    for part in scheme.document()["applicationIdentifiers"]
}
# The titles that we, and not an operator, give to the links of prefix rules.
RULE_TITLES = ("The resolver for this identifier", ark.document()["rules"][0]["title"])


class Caption(NamedTuple):
    """A name to show on a page, and the language that it is in."""

    text: str
    language: str = ""  # empty if the words are an operator's

    def markup(self, language: PageLanguage) -> str:
        """Return the caption as markup for a page in `language`."""
        if not self.language:
            return language.quote(self.text)
        return escape(self.text) if self.language == language.tag else language.english(self.text)


def of_part(language: PageLanguage, scheme: Scheme, ai: str) -> Caption:
    """Return the caption of a scheme's part, translated if it still has its built-in title."""
    part = scheme.part(ai)
    if part is None:
        return Caption(ai)
    title = part.title or part.shortcode
    built_in = _BUILT_IN.get(part.shortcode, "").lower()
    # A scheme that another program wrote may add the short name: "Serial Number (SER)".
    usual_titles = (built_in, part.shortcode, f"{built_in} ({part.shortcode})")
    if not built_in or title.lower() not in usual_titles:
        return Caption(title)
    translated = language.word("parts", part.shortcode)
    return Caption(translated, language.tag) if translated else Caption(title, "en")


def of_link_type(language: PageLanguage, scheme: Scheme, link_type: str) -> Caption:
    """Return the caption of a link type, translated if it still has its built-in title."""
    prefix, _, key = link_type.rpartition(":")
    title = link_types.title(scheme, link_type)
    if title == PageLanguage().word("link_types", key):
        return Caption(language.word("link_types", key), language.tag)
    is_own = prefix == scheme.namespace and key in scheme.link_types
    return Caption(title, "" if is_own else "en")


def named_values(language: PageLanguage, scheme: Scheme, pairs: Iterable[Pair]) -> list[str]:
    """Return markup for each value after the name of its part, such as "GTIN 09521234000013"."""
    named = ((of_part(language, scheme, ai), value) for ai, value in pairs)
    return [f"{name.markup(language)} {language.quote(value)}" for name, value in named]


def key_line(language: PageLanguage, scheme: Scheme, pairs: Iterable[Pair]) -> str:
    """Return a paragraph that shows an identifier's parts and their values."""
    spans = (f'<span class="key">{pair}</span>' for pair in named_values(language, scheme, pairs))
    return f'<p class="soft">{" · ".join(spans)}</p>'
