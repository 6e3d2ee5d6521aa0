"""Folding: treating spellings of a key, such as `AB-1` and `ab1`, as one identifier.

A record is stored under the folded spelling.
"""

import re

from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme

_HYPHENS = dict.fromkeys([ord("-"), *range(0x2010, 0x2016)])
_ARK_LABEL = re.compile(r"^(?:https?://[^?#]*?/)?ark:", re.IGNORECASE)
_ARK_RUNS = re.compile(r"([/.])[/.]+")


def trimmed(part: ApplicationIdentifier, key: str) -> str:
    """Return the key without what is no part of it: outer slashes, or an ARK's `ark:` label.

    Its case and hyphens stay as they were given, but for an ARK's NAAN.
    """
    if not part.is_ark:
        return key.strip("/") if part.is_path else key
    # draft-kunze-ark, "Normalization and Lexical Equivalence"
    naan, slash, name = _ARK_RUNS.sub(r"\1", _ARK_LABEL.sub("", key)).strip("/.").partition("/")
    return naan.lower() + slash + name


def folded(part: ApplicationIdentifier, text: str) -> str:
    """Return the text without the case or the hyphens that the key type ignores."""
    if "hyphens" in part.fold:
        text = text.translate(_HYPHENS)
    # Letter by letter, so that the start of a key folds as it does within the key.
    return "".join(map(str.lower, text)) if "case" in part.fold else text


def canonical(part: ApplicationIdentifier, key: str) -> str:
    """Return the spelling that a key is stored under: folded and trimmed."""
    return trimmed(part, folded(part, key))


def split(part: ApplicationIdentifier, spelling: str, start: str) -> tuple[str, str]:
    """Split a key as it was spelled into what folds to `start`, and the rest.

    With both folds, `AB-1/x` and the start `ab1` give `AB-1` and `/x`.
    """
    length = 0
    for place, letter in enumerate(spelling):
        if length >= len(start):
            return spelling[:place], spelling[place:]
        length += len(folded(part, letter))
    return spelling, ""


def has_changed(scheme: Scheme, ai: str) -> bool:
    """Return True if a former edition folded the key type differently.

    Its records may then be stored under other spellings than today's.
    """
    return (
        bool(scheme.former) and len({(p.fold, p.is_ark) for p in scheme.versions_of_part(ai)}) > 1
    )
