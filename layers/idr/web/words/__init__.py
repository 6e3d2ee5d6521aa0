"""The words of the pages for visitors, one file for each language, and the choice among them."""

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
    """Whom a page is for. Methods return markup, unless they say otherwise."""

    tag: str = _ENGLISH  # the page's language
    wanted: Ranges = ()  # every language that was asked for, the most wanted first
    query_tag: str = ""  # `tag`, if `?language=` chose it. The page's own links pass it on.

    @classmethod
    def from_request(cls, request: Request | None) -> Self:
        if request is None:
            return cls()
        queried = negotiation.parse_ranges(request.parameter("language"))
        accepted = negotiation.parse_ranges(request.header("accept-language"))
        tag = _best_language(queried)
        return cls(tag or _best_language(accepted) or _ENGLISH, queried + accepted, tag)

    @property
    def direction(self) -> str:
        return str(_words(self.tag)["direction"])

    def word(self, table: str, name: str) -> str:
        """As text, and empty if the table lacks it."""
        return str(_words(self.tag)[table].get(name, ""))

    def text(self, phrase: str) -> str:
        """As text."""
        return str(_words(self.tag)["phrases"][phrase])

    def say(self, phrase: str, **markup: str) -> str:
        return escape(self.text(phrase)).format(**markup)

    def quote(self, text: str) -> str:
        """A user's text, which must neither take the page's direction nor disturb it."""
        has_one_direction = self.direction == "ltr" and text.isascii()
        return escape(text) if has_one_direction else f"<bdi>{escape(text)}</bdi>"

    def english(self, text: str) -> str:
        """Text of ours that has no translation."""
        return escape(text) if self.tag == _ENGLISH else f'<bdi lang="en">{escape(text)}</bdi>'

    def date(self, timestamp: str) -> str:
        try:
            day = datetime.fromisoformat(timestamp).date()
        except ValueError:
            return self.quote(timestamp)
        words = _words(self.tag)
        month = words["months"][day.month - 1]
        text = words["date"].format(day=day.day, month=month, year=day.year)
        return f'<time datetime="{day}">{escape(text)}</time>'

    def language(self, tag: str) -> str:
        """The name of a language, with whatever else its tag says: French (CA)."""
        subtags = tag.split("-")
        for length in (2, 1):
            if name := self.word("languages", "-".join(subtags[:length]).lower()):
                rest = "-".join(subtags[length:])
                return escape(name) + (f" ({self.quote(rest)})" if rest else "")
        return self.quote(tag)

    def ranks(self, tags: set[str]) -> dict[str, int]:
        """Those of the lower-case tags that the reader knows, numbered from the best liked."""
        ranks: dict[str, int] = {}
        for wanted in (*self.wanted, Range(self.tag.lower(), 1.0)):
            while best := negotiation.nearest_languages((wanted,), tags - ranks.keys()):
                ranks |= dict.fromkeys(best, len(ranks))
        return ranks


@cache
def languages() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.toml")))


def _best_language(ranges: Ranges) -> str:
    offered = {tag.lower(): tag for tag in languages()}
    allowed = {tag for tag in offered if not negotiation.is_excluded(ranges, tag)}
    best = negotiation.nearest_languages(ranges, allowed)
    return offered[min(best)] if best else ""


@cache
def _words(tag: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{tag}.toml").read_text(encoding="utf-8"))
