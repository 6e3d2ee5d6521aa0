"""Tells a text file's encoding from its bytes."""

import codecs
import re
from collections.abc import Iterator

WESTERN = "cp1252"
# For a code page that we cannot name: a row with any other byte is refused, not garbled.
UNKNOWN = "ascii"

UNDECODED = re.compile("[\udc80-\udcff]")
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python's codecs also hold escapes and compression, which no spreadsheet saves.
_CHARACTER_SET = re.compile(r"cp\d|iso8859|mac-|koi8|gb|big5|shift_jis|euc_|tis-|utf-[813]|ascii")
_ASCII = bytes(range(128))
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4,}"  # a word of Cyrillic, Greek, Arabic, Chinese or Korean
    rb"|[\x81\x83\x8d\x8f\x90\x9d]."  # Shift JIS
    rb"|(?<=[A-Za-z])[\xb3\xb9\xbf][a-z]"  # Polish letters, which 1252 has as signs
)


def canonical(name: str) -> str:
    """Return Python's name for a character set, or raise `ValueError` if it is none."""
    try:
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        codec = ""
    if not _CHARACTER_SET.match(codec):
        raise ValueError("must name a character set, such as windows-1251, shift_jis or gbk")
    return codec


def declared(start: bytes) -> str:
    """Return the encoding that a file's first bytes give away, or ""."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as the zero half of each ASCII character.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def guess(blocks: Iterator[bytes], code_page: str) -> str:
    """Return UTF-8 if the whole file is, or else `code_page`, or else what fits most of it."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    wrong = characters = high_bytes = not_western = 0
    for block in blocks:
        if block.isascii() and not decoder.getstate()[0]:
            continue
        text = decoder.decode(block)
        characters += len(text) - len(text.encode("ascii", "ignore"))
        if undecoded := len(UNDECODED.findall(text)):
            wrong += undecoded
            high_bytes += len(block.translate(None, _ASCII))
            not_western += sum(map(len, _NOT_WESTERN.findall(block)))
    tail = len(decoder.getstate()[0])
    if code_page and wrong + tail:
        return code_page
    if (wrong + tail) * 2 <= characters + tail:
        return "utf-8"
    return UNKNOWN if not_western * 3 > high_bytes else WESTERN
