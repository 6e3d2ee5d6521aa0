"""The spelling of an ARK (draft-kunze-ark), whose key here is `NAAN/name`.

A `%XX` is part of the spelling, and is never decoded: `a%2Db` is not `a-b`. So an ARK stands in a
URL's path as it is.
"""

import re
from urllib.parse import quote, unquote

from idr.domain.identifiers.identifier import PATH_PUNCTUATION, as_written

PATTERN = "[0-9a-z]{1,16}/[!-~]+"
MAX_LENGTH = 16 + 1 + 255  # the NAAN and the name that every resolver must take

_FORM = "write it as ark:12345/name, with no spaces or accents in the name"
_LABEL = re.compile(r"^(?:https?://[^?#]*?/)?ark:", re.IGNORECASE)
_RUNS = re.compile(r"([/.])[/.]+")
_NAAN = re.compile("[0-9a-z]{1,16}")
_ESCAPE = re.compile("%[0-9A-Fa-f]{2}")
_STRAY_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_NOT_IN_A_PATH = re.compile(r'["#<>?\[\\\]^`{|}]')
_PASTED_HYPHEN = re.compile("%E2%80%9[0-5]", re.IGNORECASE)
# Of the marks that `trimmed` and `with_plain_escapes` escape.
_ADDED_ESCAPE = re.compile("%(2[23]|3[CEF]|5[B-E]|60|7[B-D]|25(?![0-9A-F]{2}))", re.IGNORECASE)


def from_segments(segments: list[str]) -> str:
    """Return the key in a path's segments, with the escapes that its name was written with.

    The NAAN's segment is decoded, since the long form `/ark/ark/12345%2Fx` has the whole key there.
    """
    start = next((n + 1 for n, segment in enumerate(segments) if segment), 0)
    return "/".join([*segments[:start], *map(as_written, segments[start:])])


def trimmed(key: str) -> str:
    """Return the key without its `ark:` label or any spare slashes and dots.

    A stray `%` is escaped. A typographic hyphen is not, although a browser escapes it.
    """
    if "%" in key:
        key = _STRAY_PERCENT.sub("%25", _PASTED_HYPHEN.sub(lambda m: unquote(m[0]), key))
    naan, slash, name = _RUNS.sub(r"\1", _LABEL.sub("", key)).strip("/.").partition("/")
    return naan.lower() + slash + name


def with_plain_escapes(text: str) -> str:
    """Return the text with its escapes in capitals, and with one for any mark that a URL needs."""
    return _NOT_IN_A_PATH.sub(lambda m: quote(m[0]), _ESCAPE.sub(lambda m: m[0].upper(), text))


def in_a_path(text: str) -> str:
    """Return an ARK, or a part of one, as a URL's path has it."""
    return quote(_STRAY_PERCENT.sub("%25", text), PATH_PUNCTUATION + "%", errors="replace")


def earlier_spellings(key: str) -> list[str]:
    """Return how else an earlier release may have stored this same ARK: `m}q` for `m%7Dq`."""
    unescaped = _ADDED_ESCAPE.sub(lambda match: unquote(match[0]), key)
    return [unescaped, _ESCAPE.sub(lambda match: match[0].lower(), key)]


def once_printed_as(key: str) -> str:
    """Return the ARK that an earlier release printed with this spelling, or else the key itself.

    It escaped every mark, so codes are in print that have `a%3Db` for `a=b`.
    """
    decoded = unquote(key)
    is_its_print = with_plain_escapes(key) == "/".join(quote(s, "") for s in decoded.split("/"))
    return decoded if is_its_print else key


def is_only_a_naan(key: str) -> bool:
    """Return True if a key names an authority, and nothing under it."""
    return _NAAN.fullmatch(key) is not None


def problem(spelling: str, key: str) -> str:
    """Say why no new record may have an ARK, whatever its scheme's pattern, or return nothing."""
    if "/" not in key:
        return f"it has no name after its NAAN: {_FORM}" if is_only_a_naan(key) else _FORM
    return "a ? or a # ends an ARK, so leave out the rest" if re.search("[?#]", spelling) else ""


def mismatch(regex: str) -> str:
    """Say what an ARK lacks that does not match its scheme's pattern."""
    return _FORM if regex == PATTERN else f"it must match {regex}"
