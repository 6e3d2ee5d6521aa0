"""Folding: treating spellings of a key, such as `AB-1` and `ab1`, as one identifier.

A record is stored under the folded spelling.
"""

from idr.domain.identifiers import ark_keys
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme

_HYPHENS = dict.fromkeys([ord("-"), *range(0x2010, 0x2016)])


def trimmed(part: ApplicationIdentifier, key: str) -> str:
    """Return the key without what is no part of it: outer slashes, or an ARK's `ark:` label.

    Its case and hyphens stay as they were given, but for an ARK's NAAN.
    """
    if not part.is_ark:
        return key.strip("/") if part.is_path else key
    return ark_keys.trimmed(key)


def folded(part: ApplicationIdentifier, text: str) -> str:
    """Return the text without the case or the hyphens that the key type ignores."""
    text = _without_folds(part, text)
    return ark_keys.with_plain_escapes(text) if part.is_ark else text


def canonical(part: ApplicationIdentifier, key: str) -> str:
    """Return the spelling that a key is stored under: folded and trimmed."""
    key = trimmed(part, _without_folds(part, key))
    return ark_keys.with_plain_escapes(key) if part.is_ark else key


def stored_spellings(part: ApplicationIdentifier, key: str) -> list[str]:
    """Return each key that a record may be stored under. Only an ARK with escapes has several.

    An ARK used to be stored with its escapes as they were given, or decoded.
    """
    if not part.is_ark:
        return [canonical(part, key)]
    as_given = trimmed(part, _without_folds(part, key))
    usual = ark_keys.with_plain_escapes(as_given)
    return list(dict.fromkeys([as_given, usual, _without_folds(part, ark_keys.decoded(as_given))]))


def _without_folds(part: ApplicationIdentifier, text: str) -> str:
    if "hyphens" in part.fold:
        text = text.translate(_HYPHENS)
    # Letter by letter, so that the start of a key folds as it does within the key.
    return "".join(map(str.lower, text)) if "case" in part.fold else text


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
