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
    if not part.is_ark:
        return trimmed(part, _without_folds(part, key))
    return ark_keys.with_plain_escapes(_as_given(part, key))


def ark_spellings(part: ApplicationIdentifier, key: str, *, is_a_scan: bool) -> list[str]:
    """Return each key that the record of an ARK with escapes may be stored under, best first.

    A scan may also be of a code that an earlier release printed, and then leads where it did. A
    write never falls back on such a record, since that is another ARK.
    """
    given = _as_given(part, key)
    keys = [given, ark_keys.with_plain_escapes(given), *ark_keys.earlier_spellings(given)]
    if is_a_scan:
        printed = ark_keys.once_printed_as(given)
        is_only_an_old_key = canonical(part, printed) != printed
        keys.insert(0 if is_only_an_old_key else len(keys), printed)
    return list(dict.fromkeys(keys))


def _as_given(part: ApplicationIdentifier, ark: str) -> str:
    return ark_keys.trimmed(_without_folds(part, ark_keys.trimmed(ark)))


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
