"""Reading `Accept` and `Accept-Language` (RFC 9110 12.5), and matching language tags."""

import re
from functools import lru_cache
from typing import NamedTuple

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_WEIGHT = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)", re.IGNORECASE)
_MAX_RANGES = 32


class Range(NamedTuple):
    """One item of an `Accept` or `Accept-Language` header, with its `q`."""

    value: str
    weight: float


Ranges = tuple[Range, ...]


@lru_cache(maxsize=256)
def parse_ranges(header: str) -> Ranges:
    """Return a header's ranges in lower case, most wanted first. Only the parameter `q` counts."""
    ranges = []
    for item in _QUOTED.sub("", header).split(",")[:_MAX_RANGES]:
        if value := item.partition(";")[0].strip().lower():
            weight = _WEIGHT.search(item)
            ranges.append(Range(value, min(float(weight[1]), 1.0) if weight else 1.0))
    return tuple(sorted(ranges, key=lambda wanted: -wanted.weight))


def media_weight(ranges: Ranges, media_type: str) -> float:
    """Return how much a media type is wanted. The most specific range decides (RFC 9110 12.5.1)."""
    for name in (media_type, media_type.partition("/")[0] + "/*", "*/*"):
        for wanted in ranges:
            if wanted.value == name:
                return wanted.weight
    return 0.0 if ranges else 1.0


def named_weight(ranges: Ranges, media_type: str) -> float:
    """Return the weight of a media type that the client names without a wildcard, or else 0."""
    return next((wanted.weight for wanted in ranges if wanted.value == media_type), 0.0)


def is_excluded(ranges: Ranges, tag: str) -> bool:
    """Return True if the most specific range that covers the language has `q=0`."""
    if all(wanted.weight for wanted in ranges):
        return False
    from idr.domain import languages

    covering = [r for r in ranges if languages.covers(r.value, tag)]
    nearest = max(covering, key=lambda r: (r.value == tag, r.value.count("-")), default=None)
    return nearest is not None and not nearest.weight


def best_languages(ranges: Ranges, offered: set[str]) -> tuple[set[str], str]:
    """Return the offered tags that suit best, and the range that matched them."""
    tags, name = _best_languages(ranges, frozenset(offered))
    return set(tags), name


def nearest_languages(ranges: Ranges, offered: set[str]) -> set[str]:
    """Return those of the best tags whose region is nearest to the reader's."""
    best, _ = best_languages(ranges, offered)
    if len(best) < 2:
        return best
    from idr.domain import languages

    return languages.nearest(_wanted_languages(ranges), best)


def region(tag: str) -> str:
    """Return the country of a language tag, such as `br` for `pt-br`, or nothing."""
    return next((subtag for subtag in tag.split("-")[1:] if len(subtag) == 2), "")


@lru_cache(maxsize=256)  # most scans come with one of a few headers
def _best_languages(ranges: Ranges, offered: frozenset[str]) -> tuple[set[str], str]:
    wanted = _wanted_languages(ranges)
    if not (wanted and offered):
        return set(), ""
    if wanted[0] in offered:
        return {wanted[0]}, wanted[0]
    from idr.domain import languages

    return languages.best(wanted, set(offered))


def _wanted_languages(ranges: Ranges) -> list[str]:
    return [r.value.replace("_", "-") for r in ranges if r.weight and r.value != "*"]
