"""Reading `Accept` and `Accept-Language` (RFC 9110 12.5), and matching language tags."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_WEIGHT = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)", re.IGNORECASE)
_MOST_RANGES = 32


class Range(NamedTuple):
    value: str
    weight: float


Ranges = tuple[Range, ...]


@lru_cache(maxsize=256)
def parse_ranges(header: str) -> Ranges:
    """Ranges in lower case, most wanted first. Parameters other than `q` play no part."""
    ranges = []
    for item in _QUOTED.sub("", header).split(",")[:_MOST_RANGES]:
        if value := item.partition(";")[0].strip().lower():
            weight = _WEIGHT.search(item)
            ranges.append(Range(value, min(float(weight[1]), 1.0) if weight else 1.0))
    return tuple(sorted(ranges, key=lambda wanted: -wanted.weight))


def media_weight(ranges: Ranges, media_type: str) -> float:
    """How much the type is wanted. The most specific range decides (RFC 9110 12.5.1)."""
    for name in (media_type, media_type.partition("/")[0] + "/*", "*/*"):
        for wanted in ranges:
            if wanted.value == name:
                return wanted.weight
    return 0.0 if ranges else 1.0


def named_weight(ranges: Ranges, media_type: str) -> float:
    """The weight of a type that the client names outright, else 0."""
    return next((wanted.weight for wanted in ranges if wanted.value == media_type), 0.0)


def is_excluded(ranges: Ranges, tag: str) -> bool:
    """Whether the most specific range that covers the language has `q=0`."""
    weights = {wanted.value: wanted.weight for wanted in ranges}
    return next((weights[name] == 0 for name in _shortened(tag) if name in weights), False)


def best_languages(ranges: Ranges, offered: set[str]) -> tuple[set[str], str]:
    """The offered tags that suit best, and the range that found them."""
    wanted = [r.value for r in ranges if r.weight and r.value != "*"]
    for name in wanted:
        if name in offered:
            return {name}, name
        # RFC 4647 3.3.1: `en` finds `en-AU`. 3.4: `pt-BR` finds `pt`.
        if longer := {tag for tag in offered if tag.startswith(name + "-")}:
            return longer, name
        if shorter := next((tag for tag in _shortened(name) if tag in offered), None):
            return {shorter}, name
    # Last, the same language from another region: `fr-CA` is better served by `fr-FR`.
    for name in wanted:
        stem = name.partition("-")[0] + "-"
        if siblings := {tag for tag in offered if tag.startswith(stem)}:
            return siblings, name
    return set(), ""


def region(tag: str) -> str:
    return next((subtag for subtag in tag.split("-")[1:] if len(subtag) == 2), "")


def _shortened(tag: str) -> Iterator[str]:
    while tag:
        yield tag
        tag = tag.rpartition("-")[0]
