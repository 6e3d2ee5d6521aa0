"""Spellings of a key that are one identifier. A record is stored under the folded one."""

import re

from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme

_HYPHENS = dict.fromkeys([ord("-"), *range(0x2010, 0x2016)])
_ARK_LABEL = re.compile(r"^(?:https?://[^?#]*?/)?ark:", re.IGNORECASE)
_ARK_RUNS = re.compile(r"([/.])[/.]+")


def trimmed(part: ApplicationIdentifier, key: str) -> str:
    """The key without what is no part of it, and otherwise as it was given."""
    if not part.is_ark:
        return key.strip("/") if part.is_path else key
    # draft-kunze-ark, "Normalization and Lexical Equivalence"
    naan, slash, name = _ARK_RUNS.sub(r"\1", _ARK_LABEL.sub("", key)).strip("/.").partition("/")
    return naan.lower() + slash + name


def folded(part: ApplicationIdentifier, text: str) -> str:
    if "hyphens" in part.fold:
        text = text.translate(_HYPHENS)
    # Letter by letter, so that the start of a key folds as it does within the key.
    return "".join(map(str.lower, text)) if "case" in part.fold else text


def canonical(part: ApplicationIdentifier, key: str) -> str:
    return trimmed(part, folded(part, key))


def split(part: ApplicationIdentifier, spelling: str, start: str) -> tuple[str, str]:
    """A key as it was spelt, in two: what folds to `start`, and the rest."""
    length = 0
    for place, letter in enumerate(spelling):
        if length >= len(start):
            return spelling[:place], spelling[place:]
        length += len(folded(part, letter))
    return spelling, ""


def has_changed(scheme: Scheme, ai: str) -> bool:
    """Whether records of a key type may be stored under other spellings than today's."""
    return (
        bool(scheme.former) and len({(p.fold, p.is_ark) for p in scheme.versions_of_part(ai)}) > 1
    )
