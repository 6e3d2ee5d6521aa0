"""Matching language tags by what they mean: `zh-TW` is Traditional Chinese, and `nb` is `no`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from idr.domain import cldr

_TAG = re.compile(r"([^-]*)(?:-([a-z]{4}))?(?:-([a-z]{2}|[0-9]{3}))?(-.*)?", re.DOTALL)
_SEVERAL_SCRIPTS = frozenset(language for language, _ in cldr.SCRIPTS)


class _Tag(NamedTuple):
    language: str
    stated_script: str
    region: str
    rest: str

    @property
    def script(self) -> str:
        usual = cldr.LIKELY.get(self.language, ("latn", ""))[0]
        return self.stated_script or cldr.SCRIPTS.get((self.language, self.region), usual)

    @property
    def is_bare(self) -> bool:
        return not (self.stated_script or self.region or self.rest)


def best(wanted: Sequence[str], offered: set[str]) -> tuple[set[str], str]:
    """Return the offered tags that suit best, and the wanted range that matched them."""
    tags = {name: _parse(name) for name in offered}
    for search in (_matches, _substitutes):
        for name in wanted:
            if name in offered:
                return {name}, name
            if matches := next(filter(None, search(_parse(name), tags)), None):
                # Of two spellings, the reader's own: `nb-NO` takes `nb` before `no`.
                code = name.partition("-")[0]
                return {tag for tag in matches if tag.partition("-")[0] == code} or matches, name
    return set(), ""


def nearest(wanted: Sequence[str], alike: set[str]) -> set[str]:
    """Return those of several tags of one language that are nearest to the reader's region."""
    language = _parse(min(alike)).language
    own = [tag for tag in map(_parse, wanted) if tag.language == language]
    reader = next((tag for tag in own if tag.region), None)
    distances = {name: _distance(reader, _parse(name)) for name in alike}
    return {name for name in alike if distances[name] == min(distances.values())}


def covers(name: str, offered: str) -> bool:
    """Return True if the range includes the tag (RFC 4647 3.3.1), under any alias of either."""
    wanted, tag = _parse(name), _parse(offered)
    return (
        wanted.language == tag.language
        and wanted.stated_script in ("", tag.script)
        and wanted.region in ("", tag.region)
        and (tag.rest + "-").startswith(wanted.rest + "-")
    )


@lru_cache(maxsize=512)
def _parse(name: str) -> _Tag:
    subtags = name[:100].split("-")
    for length in (2, 1):
        if alias := cldr.ALIASES.get("-".join(subtags[:length])):
            # What the tag states wins over what its alias implies: `sh-Cyrl`.
            implied, stated = _split(alias), _split("-".join(["", *subtags[length:]]))
            return _Tag(*(own or other for own, other in zip(stated, implied, strict=True)))
    return _split("-".join(subtags))


def _split(name: str) -> _Tag:
    match = _TAG.fullmatch(name)
    return _Tag(*match.groups("")) if match else _Tag(name, "", "", "")


def _matches(wanted: _Tag, offered: dict[str, _Tag]) -> Iterator[set[str]]:
    """Yield ever wider sets of tags, any of which beats the reader's next language."""
    same = {name: tag for name, tag in offered.items() if tag.language == wanted.language}
    in_script = {name: tag for name, tag in same.items() if tag.script == wanted.script}
    local = {name: tag for name, tag in in_script.items() if tag.region == wanted.region}
    yield {name for name, tag in local.items() if tag.rest == wanted.rest}
    # RFC 4647 3.3.1: `en` finds `en-AU`. 3.4: `pt-BR` finds `pt`.
    yield set(local if wanted.region or wanted.rest else in_script)
    if wanted.region in cldr.LATIN_AMERICA:
        yield {name for name, tag in in_script.items() if tag.region == "419"}
    yield {name for name, tag in in_script.items() if not (tag.region or tag.rest)}
    if wanted.language in _SEVERAL_SCRIPTS:
        yield set(in_script)  # here a region mostly stands for a script: `zh-HK` finds `zh-TW`
    # Serbian's readers know both of its scripts.
    takes_any = wanted.is_bare or wanted.language == "sr"
    yield {name for name, tag in same.items() if takes_any or tag.is_bare}
    if wanted.language in ("no", "nn") and not same:
        yield from _substitutes(wanted, offered)  # two written forms of one language


def _substitutes(wanted: _Tag, offered: dict[str, _Tag]) -> Iterator[set[str]]:
    """Yield tags that do not match but still beat the default, such as `fr-FR` for `fr-CA`."""
    for language in (wanted.language, cldr.ALSO_READ.get(wanted.language)):
        same = {name for name, tag in offered.items() if tag.language == language}
        yield {name for name in same if offered[name].script == wanted.script}
        yield same


def _distance(reader: _Tag | None, tag: _Tag) -> tuple[bool, ...]:
    """Return a sort key that is lowest for the region that suits the reader best."""
    is_likely = tag.region == cldr.LIKELY.get(tag.language, ("", ""))[1]
    is_paradigm = (tag.language, tag.region) in cldr.PARADIGMS
    if reader is None:
        # Only a script's likely region counts: `zh-Hant` means Taiwan, and `en` is not `en-GB`.
        return (not (is_likely or (is_paradigm and tag.language in _SEVERAL_SCRIPTS)),)
    cluster = cldr.CLUSTERS.get(tag.language, frozenset())
    is_across = (reader.region in cluster) != (tag.region in cluster)
    return tag.region != reader.region, is_across, not (is_likely or is_paradigm)
