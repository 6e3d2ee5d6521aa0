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
_STRUCTURAL_ESCAPE = re.compile("%(?=2[D-F])", re.IGNORECASE)


def from_segments(segments: list[str]) -> str:
    """Return the key in a path's segments, with the escapes that its name was written with.

    The NAAN's segment is decoded, since the long form `/ark/ark/12345%2Fx` has the whole key there.
    """
    start = next((n + 1 for n, segment in enumerate(segments) if segment), 0)
    name = (_PASTED_HYPHEN.sub(lambda m: unquote(m[0]), as_written(s)) for s in segments[start:])
    return "/".join([*segments[:start], *name])


def trimmed(key: str) -> str:
    """Return the key without its `ark:` label or any spare slashes and dots."""
    naan, slash, name = _RUNS.sub(r"\1", _LABEL.sub("", key)).strip("/.").partition("/")
    return naan.lower() + slash + name


def with_plain_escapes(text: str) -> str:
    """Return the text with its escapes in capitals, and with one for any mark that a URL needs."""
    return _NOT_IN_A_PATH.sub(lambda m: quote(m[0]), _ESCAPE.sub(lambda m: m[0].upper(), text))


def in_a_path(text: str) -> str:
    """Return an ARK, or a part of one, as a URL's path has it."""
    return quote(_STRAY_PERCENT.sub("%25", text), PATH_PUNCTUATION + "%", errors="replace")


def decoded(key: str) -> str:
    """Return the key without its escapes, except those of a hyphen, a dot or a slash.

    Codes are in print that spell the ARK `a=b` as `a%3Db`, and `a%7D` as `a%257D`.
    """
    return unquote(_STRUCTURAL_ESCAPE.sub("%25", key))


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
