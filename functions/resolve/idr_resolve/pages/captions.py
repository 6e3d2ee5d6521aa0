"""What a page calls an identifier's parts and its link types. An operator's own titles stand."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from idr.domain.identifiers.identifier import Pair
from idr.domain.identifiers.scheme import Scheme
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
# What a rule is called, where the words are not its operator's.
RULE_TITLES = ("The resolver for this identifier", ark.document()["rules"][0]["title"])


class Caption(NamedTuple):
    text: str
    language: str = ""  # empty if the words are an operator's

    def markup(self, reader: PageLanguage) -> str:
        if not self.language:
            return reader.quote(self.text)
        return escape(self.text) if self.language == reader.tag else reader.english(self.text)


def of_part(reader: PageLanguage, scheme: Scheme, ai: str) -> Caption:
    part = scheme.part(ai)
    if part is None:
        return Caption(ai)
    title = part.title or part.shortcode
    ours = _BUILT_IN.get(part.shortcode, "").lower()
    # A scheme that another program wrote may add the short name: "Serial Number (SER)".
    if not ours or title.lower() not in (ours, part.shortcode, f"{ours} ({part.shortcode})"):
        return Caption(title)
    translated = reader.word("parts", part.shortcode)
    return Caption(translated, reader.tag) if translated else Caption(title, "en")


def of_link_type(reader: PageLanguage, scheme: Scheme, link_type: str) -> Caption:
    prefix, _, key = link_type.rpartition(":")
    title = link_types.title(scheme, link_type)
    if title == PageLanguage().word("link_types", key):
        return Caption(reader.word("link_types", key), reader.tag)
    is_own = prefix == scheme.namespace and key in scheme.link_types
    return Caption(title, "" if is_own else "en")


def spelt_out(reader: PageLanguage, scheme: Scheme, pairs: Iterable[Pair]) -> list[str]:
    """Each value after the name of its part, as markup."""
    return [
        f"{of_part(reader, scheme, ai).markup(reader)} {reader.quote(value)}" for ai, value in pairs
    ]


def key_line(reader: PageLanguage, scheme: Scheme, pairs: Iterable[Pair]) -> str:
    spans = (f'<span class="key">{pair}</span>' for pair in spelt_out(reader, scheme, pairs))
    return f'<p class="soft">{" · ".join(spans)}</p>'
