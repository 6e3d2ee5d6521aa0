"""Parses a logged scan into tags, such as `country:FR`, and counts scans by tag."""

import time
from collections.abc import Mapping
from functools import lru_cache
from heapq import nsmallest
from typing import Any, NamedTuple

from idr.domain import Identifier
from idr.domain.identifiers.identifier import key_segment

# Scans by tag. Any scan may have `people` or `bots`, `cached`, `agent:...` and `unregistered:...`.
# Only people's have `outcome:...`, `linkType:...`, `language:...` and `country:...`.
Counts = dict[str, int]
Tags = tuple[str, ...]

UNKNOWN = "outcome:unknown"

_DAY_SECONDS = 86400
_SLOT_SECONDS = 600
_YEAR_10000 = 253_402_300_800


class CountedScan(NamedTuple):
    """A logged scan, in the form in which it is counted."""

    id: int
    namespace: str
    day: str  # in UTC
    slot: int  # which ten minutes of the day
    name: str  # see `name_of`; empty if the path held no valid key
    tags: Tags


def parse(logged: Any) -> CountedScan | None:
    """Return the scan that a line logs, or None if `idr.web.scan_events` cannot have written it."""
    try:
        get, number, at = logged.get, int(logged["id"], 16), logged["at"]
        namespace, key = logged["namespace"], get("key")
        if not (0 <= number < 2**64 and type(at) is int and 0 <= at < _YEAR_10000):
            return None
        if not (namespace and type(namespace) is str):
            return None
        name = _type_of(logged["keyType"]) + key if key else ""
        about = get("linkType"), get("language"), get("country"), get("cached"), get("rule")
        tags = _tags(logged["agent"], logged["outcome"], *about)
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    day, second = divmod(at, _DAY_SECONDS)
    return CountedScan._make((number, namespace, _date(day), second // _SLOT_SECONDS, name, tags))


def name_of(identifier: Identifier) -> str:
    """Return the name that a key is counted under, such as `01/09521234000013`.

    Names sort as keys do, so a prefix is a range of them.
    """
    return _type_of(identifier.ai) + identifier.key


def identifier_of(namespace: str, name: str) -> Identifier:
    """Return the identifier that a name from `name_of` stands for."""
    ai, _, key = name.partition("/")
    if "%" in ai and (plain := Identifier.from_object_key(f"-/{ai}/-.json")):
        ai = plain.ai
    return Identifier(namespace, ai, key)


def add(counts: Counts, more: Mapping[str, int]) -> None:
    """Add `more` to `counts`, in place."""
    for tag, count in more.items():
        counts[tag] = counts.get(tag, 0) + count


def answered(counts: Counts) -> int:
    """Return how many of people's scans a record or a rule answered."""
    return counts.get("people", 0) - counts.get(UNKNOWN, 0)


def highest(counts: Mapping[str, int], most: int) -> dict[str, int]:
    """Return up to `most` of the highest counts, in order. Equal ones are in order of name."""
    ranked = nsmallest(most, ((-count, name) for name, count in counts.items() if count))
    return {name: -count for count, name in ranked}


def by_facet(counts: Counts, facet: str) -> dict[str, int]:
    """Return the counts for one facet, the highest first: for `country`, `{"FR": 3, "DE": 1}`."""
    start = facet + ":"
    by_value = {k.removeprefix(start): n for k, n in counts.items() if k.startswith(start)}
    return highest(by_value, len(by_value))


@lru_cache(maxsize=256)
def _type_of(ai: str) -> str:
    return key_segment(ai) + "/"


@lru_cache(maxsize=256)
def _date(day: int) -> str:
    return time.strftime("%Y-%m-%d", time.gmtime(day * _DAY_SECONDS))


@lru_cache(maxsize=16384)  # so that like scans share one tuple
def _tags(
    agent: str,
    outcome: str,
    link_type: str,
    language: str,
    country: str,
    is_cached: bool,
    by_rule: bool,
) -> Tags:
    tags = ["agent:" + agent, *["cached"] * bool(is_cached)]
    if by_rule or outcome == "unknown":
        tags.append("unregistered:rule" if by_rule else "unregistered:unknown")
    if agent == "bot":
        return ("bots", *tags)
    if link_type:
        tags.append("linkType:" + link_type)
    where = "language:" + (language or "unknown"), "country:" + (country or "unknown")
    return ("people", "outcome:" + outcome, *where, *tags)
