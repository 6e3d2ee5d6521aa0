"""Text as search compares it: without case, accents or typography."""

import re
import unicodedata
from urllib.parse import unquote

from idr.domain.identifiers import url_repair

# Accents, and the optional vowels of Hebrew and Arabic. Other marks, such as those of kana and
# Devanagari, make a different letter.
_OPTIONAL_MARK = re.compile("[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f\u0670]")
_GAP = re.compile(r"[\s\x00-\x1f]+")
_SLASHES = re.compile("//+")
# Letters that Unicode does not take apart, and katakana as hiragana.
_LETTERS = str.maketrans(
    dict(zip("øłđðħŧı", "olddhti", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | {chr(code): chr(code - 0x60) for code in range(0x30A1, 0x30F7)}
)


def fold(text: str) -> str:
    """Percent-escapes are read, so that a word is found in a URL too."""
    text = _GAP.sub(" ", unquote(text))
    if text.isascii():
        return _SLASHES.sub("/", text).strip().lower()
    apart = unicodedata.normalize("NFKD", url_repair.plain(storable(text)).casefold())
    return unicodedata.normalize("NFC", _OPTIONAL_MARK.sub("", apart)).translate(_LETTERS)


def bare(key: str) -> str:
    """What all spellings of a key share: its letters and digits, without leading zeros."""
    return "".join(filter(str.isalnum, fold(key))).lstrip("0")


def storable(text: str) -> str:
    """Other writers can store half a character, which SQLite does not take."""
    return text if text.isascii() else text.encode(errors="replace").decode()
