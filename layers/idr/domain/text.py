"""Three ways to normalise text for comparison, from the mildest to the strongest.

* `without_typography` repairs URLs. It straightens dashes and quotes, and keeps case and accents.
* `without_case_or_accents` matches a sheet's headers. It leaves dashes and quotes alone.
* `for_search` does both, and also reads `ø` as `o` and katakana as hiragana.

Search indexes are stored, so a change to `for_search` needs a new edition of the index. A scheme's
`fold` option is another matter: see `identifiers.folding`.
"""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby
from urllib.parse import unquote

LINE_BREAK = re.compile("[\t\r\n]")  # a long URL gets wrapped

_KEYBOARD_FORMS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2043\u2212\ufe58", "-")
    | dict.fromkeys("\u2018\u2019\u02bc\u2032", "'")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u2028\u2029\ufe0f", "")
    | dict.fromkeys("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069", "")
)
# Accents, and the optional vowels of Hebrew and Arabic. Other marks, such as those of kana and
# Devanagari, make a different letter.
_OPTIONAL_MARK = re.compile("[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f\u0670]")
_MEANINGFUL_FORMS = ("<super>", "<sub>", "<circle>", "<square>")
_GAP = re.compile(r"[\s\x00-\x1f]+")
_NUMBER = re.compile("0*([0-9]+)")
_SLASHES = re.compile("//+")
# Letters that Unicode does not take apart, and katakana as hiragana.
_LETTERS = str.maketrans(
    dict(zip("øłđðħŧı", "olddhti", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | {chr(code): chr(code - 0x60) for code in range(0x30A1, 0x30F7)}
)


def without_typography(text: str) -> str:
    """Return the text as a plain keyboard types it, with nothing invisible.

    Signs such as `²` and `½` stay, since `1²` is no way of writing `12`.
    """
    runs = groupby(text.translate(_KEYBOARD_FORMS), _has_own_meaning)
    return _tidied("".join("".join(run) if stays else _composed(run) for stays, run in runs))


def for_search(text: str) -> str:
    """Return the text without case, accents or typography.

    Percent-escapes are decoded first, so that a word is found in a URL too.
    """
    text = _GAP.sub(" ", unquote(text))
    if text.isascii():
        return _SLASHES.sub("/", text).strip().lower()
    plain = _tidied(_composed(without_surrogates(text).translate(_KEYBOARD_FORMS)))
    apart = unicodedata.normalize("NFKD", plain.casefold())
    return unicodedata.normalize("NFC", _OPTIONAL_MARK.sub("", apart)).translate(_LETTERS)


def bare_key(key: str) -> str:
    """Return what all spellings of a key share: its letters and digits, without leading zeros."""
    return "".join(filter(str.isalnum, for_search(key))).lstrip("0")


def without_surrogates(text: str) -> str:
    """Replace any half of a character. Other programs can store one, and SQLite refuses it."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def without_case_or_accents(text: str) -> str:
    """Return the text in lower case, without any combining mark."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def _has_own_meaning(character: str) -> bool:
    """Return True for a raised, lowered or enclosed character, a fraction or a Roman numeral."""
    is_number_sign = unicodedata.category(character) in ("No", "Nl")
    return is_number_sign or unicodedata.decomposition(character).startswith(_MEANINGFUL_FORMS)


def _composed(characters: Iterable[str]) -> str:
    return unicodedata.normalize("NFKC", "".join(characters)).translate(_KEYBOARD_FORMS)


def _tidied(text: str) -> str:
    return re.sub(r"([ /])\1+", r"\1", LINE_BREAK.sub("", text)).strip()


def by_number(text: str) -> str:
    """Return text that sorts as people count: `A-2` before `A-10`, and `1950.2` before `1950.19`.

    Each number is written after its length. Case does not count, nor do leading zeros.
    """
    return _NUMBER.sub(lambda number: f"{len(number[1]):03}{number[1]}", for_search(text))
