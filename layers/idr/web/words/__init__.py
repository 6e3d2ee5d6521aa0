"""The translations of the pages for visitors, and the choice of a language for each request.

Each language is one TOML file in this folder. Start with `en.toml` and `PageLanguage`.
"""

import tomllib
from datetime import datetime
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Self

from idr.domain import negotiation
from idr.domain.negotiation import Range, Ranges
from idr.web.request import Request

_FOLDER = Path(__file__).parent
_ENGLISH = "en"


class PageLanguage(NamedTuple):
    """The language of one page, with methods that write text in it.

    The methods return escaped markup, unless they say "plain text".
    """

    tag: str = _ENGLISH  # the page's language
    wanted: Ranges = ()  # every language that was asked for, the most wanted first
    query_tag: str = ""  # `tag`, if `?language=` chose it. The page's own links pass it on.

    @classmethod
    def from_request(cls, request: Request | None) -> Self:
        """Choose a page's language by `?language=`, then `Accept-Language`, or else English."""
        if request is None:
            return cls()
        queried = negotiation.parse_ranges(request.parameter("language"))
        accepted = negotiation.parse_ranges(request.header("accept-language"))
        tag = _best_language(queried)
        return cls(tag or _best_language(accepted) or _ENGLISH, queried + accepted, tag)

    @property
    def direction(self) -> str:
        """The direction of writing: "ltr" or "rtl"."""
        return str(_words(self.tag)["direction"])

    def word(self, table: str, name: str) -> str:
        """Return an entry of a table such as "link_types" as plain text, or "" if absent."""
        return str(_words(self.tag)[table].get(name, ""))

    def text(self, phrase: str) -> str:
        """Return the translation of a named phrase, as plain text."""
        return str(_words(self.tag)["phrases"][phrase])

    def say(self, phrase: str, **markup: str) -> str:
        """Return the translation of a named phrase, with `markup` in its placeholders."""
        return escape(self.text(phrase)).format(**markup)

    def quote(self, text: str) -> str:
        """Escape a user's text, and isolate its direction of writing from the page's."""
        has_one_direction = self.direction == "ltr" and text.isascii()
        return escape(text) if has_one_direction else f"<bdi>{escape(text)}</bdi>"

    def english(self, text: str) -> str:
        """Escape text of ours that has no translation, and mark it as English."""
        return escape(text) if self.tag == _ENGLISH else f'<bdi lang="en">{escape(text)}</bdi>'

    def date(self, timestamp: str) -> str:
        """Return a timestamp's date as this language writes it. Other text is shown as it is."""
        try:
            day = datetime.fromisoformat(timestamp).date()
        except ValueError:
            return self.quote(timestamp)
        words = _words(self.tag)
        month = words["months"][day.month - 1]
        text = words["date"].format(day=day.day, month=month, year=day.year)
        return f'<time datetime="{day}">{escape(text)}</time>'

    def language_name(self, tag: str) -> str:
        """Return the name of a language, with whatever else its tag says: French (CA)."""
        subtags = tag.split("-")
        for length in (2, 1):
            if name := self.word("languages", "-".join(subtags[:length]).lower()):
                rest = "-".join(subtags[length:])
                return escape(name) + (f" ({self.quote(rest)})" if rest else "")
        return self.quote(tag)

    def ranks(self, tags: set[str]) -> dict[str, int]:
        """Number those lower-case tags that the visitor reads, from 0 for the most wanted."""
        ranks: dict[str, int] = {}
        for wanted in (*self.wanted, Range(self.tag.lower(), 1.0)):
            while best := negotiation.nearest_languages((wanted,), tags - ranks.keys()):
                ranks |= dict.fromkeys(best, len(ranks))
        return ranks


@cache
def languages() -> tuple[str, ...]:
    """Return the tags of the languages that have a translation."""
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.toml")))


def _best_language(ranges: Ranges) -> str:
    """Return the tag of the translation that best suits the ranges, or "" if none does."""
    offered = {tag.lower(): tag for tag in languages()}
    allowed = {tag for tag in offered if not negotiation.is_excluded(ranges, tag)}
    best = negotiation.nearest_languages(ranges, allowed)
    return offered[min(best)] if best else ""


@cache
def _words(tag: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{tag}.toml").read_text(encoding="utf-8"))
