"""The ARKs that we mint: a shoulder, eight random characters, and NOID's check character.

A shoulder is the start that a group of ARKs shares. Here it includes the NAAN, as in `99999/fk4`.
"""

import re
from collections.abc import Iterable

ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"  # NOID's: no vowels, and no `l`
RANDOM_CHARACTERS = 8
_ADDED = RANDOM_CHARACTERS + 1
# The check is blind to a key's 29th character, whose weight is 0 modulo 29.
LONGEST_SHOULDER = len(ALPHABET) - 1 - _ADDED

_BASE_NAME = re.compile(r"([0-9a-z]+/[0-9A-Za-z]+)(?:[/.].*)?")


def check_character(text: str) -> str:
    """Return the check character that should follow `NAAN/name`."""
    total = sum(place * max(ALPHABET.find(letter), 0) for place, letter in enumerate(text, 1))
    return ALPHABET[total % len(ALPHABET)]


def passes_check(key: str) -> bool:
    """Return True if the key ends in its check character."""
    return key[-1:] == check_character(key[:-1])


def shoulder_of(key: str) -> str:
    """Return the shoulder of a minted key, or "" if we could not have minted it."""
    shoulder = key[:-_ADDED]
    return shoulder if "/" in shoulder and passes_check(key) else ""


def is_mistyped(key: str, shoulders: Iterable[str]) -> bool:
    """Return True if a key that has no record looks like a damaged name from these shoulders.

    Other ARKs are never judged, since an imported one need not have a check character.
    """
    name = match[1] if (match := _BASE_NAME.fullmatch(key)) else ""
    near = [s for s in shoulders if name and abs(len(name) - len(s) - _ADDED) <= 2]
    if shoulder_of(name) in near:
        return False
    # The second is for a slip within the shoulder itself.
    return any(name.lower().startswith(s) or passes_check(s + name[-_ADDED:]) for s in near)
