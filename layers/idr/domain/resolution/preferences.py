"""Narrowing the links of one type down to those that suit a scan's preferences.

The steps are language, context, media type, the most specific template and the nearest region. If
several links remain, as when none is in the visitor's language, `_by_defaults` breaks the tie.

Each step keeps the links that pass its test, unless none does. So an earlier step outranks a later
one, and the shortlist never becomes empty.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from idr.domain import negotiation
from idr.domain.links.link import Link, role_name
from idr.domain.negotiation import Ranges
from idr.domain.records import default_link

# What each flag makes the default. Other links may have the same value without the flag.
_FLAG_VALUES: dict[str, Callable[[Link], object]] = {
    "defaultIanaLanguage": lambda link: link.language_set,
    "defaultContext": lambda link: link.context_set,
    "defaultMimeType": lambda link: link.media_essence,
}


class Preferences(NamedTuple):
    """What a scan asks for: its `Accept-Language`, its `Accept` and its `context`."""

    languages: Ranges = ()
    media_types: Ranges = ()
    context: str = ""


class Shortlist:
    """The links that may still be chosen, and the reason for each step that removed some."""

    def __init__(self, links: Sequence[Link]) -> None:
        self.links = list(links)
        self.reasons: list[str] = []
        self.language = ""  # the language range that matched a link
        self.has_context = False  # whether a context or region matched one

    def prefer(self, reason: str, test: Callable[[Link], object]) -> bool:
        """Keep only the links that pass the test, if any does. Return True if one did."""
        kept = [link for link in self.links if test(link)]
        if kept and len(kept) < len(self.links):
            self.reasons.append(f"{reason} left {len(kept)} of {len(self.links)} links")
            self.links = kept
        return bool(kept)


def narrow(links: Sequence[Link], wanted: Preferences, default: Link | None = None) -> Shortlist:
    """Narrow links down by what the scan asks for, and then by their default flags.

    With a `default` exactly one is left. Otherwise several may tie.
    """
    shortlist = negotiate(links, wanted)
    if len(shortlist.links) > 1:
        _by_defaults(shortlist, default)
    return shortlist


def negotiate(links: Sequence[Link], wanted: Preferences) -> Shortlist:
    """Narrow links down by what the scan asks for, and no further."""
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
    """Return True if a scan with this `accessRole` is shown the link.

    This is a filter, not authentication: with no role given, every link is shown.
    """
    return not role or not link.access_roles or role_name(role) in link.roles


def in_language(links: Sequence[Link], ranges: Ranges) -> list[Link]:
    """Return the links in the language that suits best, and those that have no language."""
    offered = {tag for link in links for tag in link.language_set}
    best, _ = negotiation.best_languages(ranges, offered)
    usable = [link for link in links if link.language_set & best or _is_neutral(link)]
    return default_link.with_effective_default(links, usable)


def _by_language(shortlist: Shortlist, wanted: Preferences) -> str:
    """Narrow by language, and return the range that matched."""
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
    """Narrow links of one language, such as `en-GB` and `en-US`, to the nearest region's."""
    offered = {tag for link in shortlist.links for tag in link.language_set}
    allowed = {tag for tag in offered if not negotiation.is_excluded(ranges, tag)}
    if nearest := negotiation.nearest_languages(ranges, allowed):
        reason = "the nearest region"
        shortlist.prefer(reason, lambda link: link.language_set & nearest or _is_neutral(link))


def _by_context(shortlist: Shortlist, wanted: Preferences) -> bool:
    """Narrow by `context`, or else by the language's region. Return True if either matched."""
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
    """Break a tie by the default link, then the flags, then the link that is least specific."""
    if default:
        shortlist.prefer("the default link", lambda link: link is default)
    for flag in _FLAG_VALUES:
        _by_flagged_value(shortlist, flag)
    for flag in (*_FLAG_VALUES, "defaultLinkType"):
        _by_flag(shortlist, flag)
    if default:
        shortlist.prefer("the default's language", lambda k: k.languages == default.languages)
    shortlist.prefer("no stated language", _is_neutral)
    shortlist.prefer("no stated context", lambda link: not link.contexts)
    if default:
        shortlist.prefer("stored order", lambda link: link is shortlist.links[0])


def _by_flagged_value(shortlist: Shortlist, flag: str) -> None:
    """Prefer the links that have the language, context or media type of a flagged one."""
    value_of = _FLAG_VALUES[flag]
    values = {value_of(link) for link in shortlist.links if flag in link.flags}
    shortlist.prefer(flag, lambda link: value_of(link) in values)


def _by_flag(shortlist: Shortlist, flag: str) -> None:
    shortlist.prefer(flag, lambda link: flag in link.flags)


def _weight(link: Link, ranges: Ranges) -> float:
    return negotiation.media_weight(ranges, link.media_essence)


def _is_neutral(link: Link) -> bool:
    """Return True if the link has no particular language."""
    return not link.languages or "und" in link.language_set
