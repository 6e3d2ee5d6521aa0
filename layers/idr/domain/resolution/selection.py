"""Choosing among links of one type: by language, context and media type, then by the flags."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from idr.domain import negotiation
from idr.domain.links.link import Link, role_name
from idr.domain.negotiation import Ranges
from idr.domain.records import default_link as defaults

# Links may share the default language or context without holding its flag.
_FLAGGED: dict[str, Callable[[Link], object]] = {
    "defaultIanaLanguage": lambda link: link.language_set,
    "defaultContext": lambda link: link.context_set,
    "defaultMimeType": lambda link: link.media_essence,
}


class Preferences(NamedTuple):
    languages: Ranges = ()
    media_types: Ranges = ()
    context: str = ""


class Shortlist:
    """The links still in the running, and the reason for each cut."""

    def __init__(self, links: Sequence[Link]) -> None:
        self.links = list(links)
        self.reasons: list[str] = []
        self.language = ""  # the range that found a link
        self.has_context = False  # whether a context or region found one

    def prefer(self, reason: str, test: Callable[[Link], object]) -> bool:
        """Keep the links that pass the test, if any does."""
        kept = [link for link in self.links if test(link)]
        if kept and len(kept) < len(self.links):
            self.reasons.append(f"{reason} left {len(kept)} of {len(self.links)} links")
            self.links = kept
        return bool(kept)


def choose(links: Sequence[Link], wanted: Preferences, default: Link | None = None) -> Shortlist:
    """Narrow links down. With a `default` exactly one is left; otherwise several may tie."""
    shortlist = negotiate(links, wanted)
    if len(shortlist.links) > 1:
        _by_defaults(shortlist, default)
    return shortlist


def negotiate(links: Sequence[Link], wanted: Preferences) -> Shortlist:
    """Narrow links down by what the request says, and no further."""
    shortlist = Shortlist(links)
    if len(links) > 1:
        shortlist.language = _by_language(shortlist, wanted)
        shortlist.has_context = _by_context(shortlist, wanted)
        _by_media_type(shortlist, wanted.media_types)
        # A template for serial numbers is a finer level than the plain link beside it.
        deepest = max(link.depth for link in shortlist.links)
        shortlist.prefer("the most specific template", lambda link: link.depth == deepest)
        # Which region's form suits a reader is a guess, so all that they did ask for comes first.
        if shortlist.language and len(shortlist.links) > 1:
            _by_nearest_region(shortlist, wanted.languages)
    return shortlist


def allows_role(link: Link, role: str) -> bool:
    """A filter, not authentication: with no role given, every link is shown."""
    return not role or not link.access_roles or role_name(role) in link.roles


def in_language(links: Sequence[Link], ranges: Ranges) -> list[Link]:
    """The links that a reader of these languages can use."""
    offered = {tag for link in links for tag in link.language_set}
    best, _ = negotiation.best_languages(ranges, offered)
    usable = [link for link in links if link.language_set & best or _is_neutral(link)]
    return defaults.with_effective_default(links, usable)


def _by_language(shortlist: Shortlist, wanted: Preferences) -> str:
    """Cut by language, and return the range that matched."""
    ranges = wanted.languages
    if not ranges:
        return ""
    offered = {tag for link in shortlist.links for tag in link.language_set}
    if refused := {tag for tag in offered if negotiation.is_excluded(ranges, tag)}:
        shortlist.prefer(
            "refused languages", lambda link: not link.languages or link.language_set - refused
        )
    best, name = negotiation.best_languages(ranges, offered - refused)
    matching = [link for link in shortlist.links if link.language_set & best]
    # Data has no language. It must not lose to a page that the client cannot use.
    keep_neutral = not any(_weight(link, wanted.media_types) for link in matching) and any(
        _is_neutral(link) and _weight(link, wanted.media_types) for link in shortlist.links
    )
    if matching:
        shortlist.prefer(
            f"language {name}",
            lambda link: link.language_set & best or (keep_neutral and _is_neutral(link)),
        )
    return name


def _by_nearest_region(shortlist: Shortlist, ranges: Ranges) -> None:
    offered = {tag for link in shortlist.links for tag in link.language_set}
    allowed = {tag for tag in offered if not negotiation.is_excluded(ranges, tag)}
    if nearest := negotiation.nearest_languages(ranges, allowed):
        reason = "the nearest region"
        shortlist.prefer(reason, lambda link: link.language_set & nearest or _is_neutral(link))


def _by_context(shortlist: Shortlist, wanted: Preferences) -> bool:
    context = wanted.context.lower()
    if context and shortlist.prefer(f"context {context}", lambda link: context in link.context_set):
        return True
    first = next((r.value for r in wanted.languages if r.weight), "")
    region = negotiation.region(shortlist.language or first)
    # A region alone must not send a reader to a language that they did not ask for.
    return bool(region) and shortlist.prefer(
        f"region {region}",
        lambda link: region in link.context_set and (shortlist.language or _is_neutral(link)),
    )


def _by_media_type(shortlist: Shortlist, ranges: Ranges) -> None:
    if not ranges:
        return
    best = max(_weight(link, ranges) for link in shortlist.links)
    if best:
        shortlist.prefer("media type", lambda link: _weight(link, ranges) == best)
    else:
        shortlist.prefer("no stated media type", lambda link: not link.media_type)


def _by_defaults(shortlist: Shortlist, default: Link | None) -> None:
    if default:
        shortlist.prefer("the default link", lambda link: link is default)
    for flag in _FLAGGED:
        _like_a_holder(shortlist, flag)
    for flag in (*_FLAGGED, "defaultLinkType"):
        _holders(shortlist, flag)
    if default:
        shortlist.prefer("the default's language", lambda k: k.languages == default.languages)
    shortlist.prefer("no stated language", _is_neutral)
    shortlist.prefer("no stated context", lambda link: not link.contexts)
    if default:
        shortlist.prefer("stored order", lambda link: link is shortlist.links[0])


def _like_a_holder(shortlist: Shortlist, flag: str) -> None:
    aspect = _FLAGGED[flag]
    held = {aspect(link) for link in shortlist.links if flag in link.flags}
    shortlist.prefer(flag, lambda link: aspect(link) in held)


def _holders(shortlist: Shortlist, flag: str) -> None:
    shortlist.prefer(flag, lambda link: flag in link.flags)


def _weight(link: Link, ranges: Ranges) -> float:
    return negotiation.media_weight(ranges, link.media_essence)


def _is_neutral(link: Link) -> bool:
    return not link.languages or "und" in link.language_set
