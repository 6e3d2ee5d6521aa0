"""A run's serial numbers, which are worked out from its seed.

Codes are in print with these, and a run can be fetched again. So no result here may ever change.
"""

import hashlib
from typing import Literal

Order = Literal["sequential", "random"]

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no I, L, O or U

_RANDOM_CHARACTERS = 16  # 80 bits, and longer than any sequential serial
_LETTERS = bytes(ord(ALPHABET[byte % 32]) for byte in range(256))
_EPOCH = 1_767_225_600_000  # 2026, in milliseconds
_FIRST_LETTER = 10 * 32**7  # a spreadsheet would round a serial that looked like a number


def sequential_seed(milliseconds: int) -> str:
    """Return what the serials of a run start with, if it was made at this Unix time.

    A restore can set a counter back, but not the time.
    """
    number, text = milliseconds - _EPOCH + _FIRST_LETTER, ""
    while number > 0:
        number, digit = divmod(number, len(ALPHABET))
        text = ALPHABET[digit] + text
    return text


def serial(order: Order, seed: str, number: int, count: int) -> str:
    """Return the serial in place `number`, from 1, of a run of `count`."""
    if order == "sequential":
        return seed + str(number).zfill(len(str(count)))
    digest = hashlib.shake_128(f"{seed}:{number}".encode()).digest(_RANDOM_CHARACTERS)
    return digest.translate(_LETTERS).decode()
