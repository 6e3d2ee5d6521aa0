"""An identifier, and its two spellings: as a URL path and as an object key."""

import re
from functools import lru_cache
from itertools import chain
from typing import NamedTuple, Self
from urllib.parse import quote, unquote

from idr import limits
from idr.errors import InvalidInput, quoted

Pair = tuple[str, str]

PATH_PUNCTUATION = "/!$&'()*+,;=:@"  # what a URL's path may have unescaped (RFC 3986 3.3)

_ARK_KEY = re.compile("[0-9a-z]{1,16}/[!-~]+|[0-9]{5}")
_ARK_PATH = re.compile("(^|/)ark:", re.IGNORECASE)
_CONTINUED = "%/"  # ends each full part of an object key that holds only some of a long key
_CONTINUATION = re.compile(f"(?<=[^/]{{{limits.PATH_KEY_BYTES}}}){_CONTINUED}")
_BAD_ESCAPE = re.compile(r"%(?![0-9A-Fa-f]{2})")
_KEY_ESCAPE = re.compile(r"%(?:25|2F|5C|2E)")
_DOT_SEGMENTS = {".": "%2E", "..": "%2E%2E"}


class Identifier(NamedTuple):
    """What a code names: a key in a namespace, with any qualifiers.

    Values are plain text, and types are `ai` codes, never shortcodes.
    """

    namespace: str
    ai: str
    key: str
    qualifiers: tuple[Pair, ...] = ()

    @classmethod
    def from_object_key(cls, object_key: str) -> Self | None:
        """Return the identifier whose record has this object key, or None if it is no record's."""
        joined = _CONTINUATION.sub("", object_key) if _CONTINUED in object_key else object_key
        names = joined.removesuffix(".json").split("/")
        if not object_key.endswith(".json") or len(names) < 3 or len(names) % 2 == 0:
            return None
        if "%" in object_key:
            names = [_KEY_ESCAPE.sub(lambda match: unquote(match[0]), name) for name in names]
        namespace, ai, key, *rest = names
        return cls(namespace, ai, key, tuple(pair_up(rest)) if rest else ())

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """Each `ai` with its value, the key's first."""
        return ((self.ai, self.key), *self.qualifiers)

    @property
    def segments(self) -> list[str]:
        """The segments of its path, not yet percent-encoded."""
        return [self.namespace, self.ai, self.key, *chain.from_iterable(self.qualifiers)]

    @property
    def object_key(self) -> str:
        """Where its record is stored, such as `gs1/01/09521234000013.json`."""
        if not self.qualifiers and (self.namespace + self.ai + self.key).isalnum():
            return f"{self.namespace}/{self.ai}/{self.key}.json"  # nothing to escape
        return _object_key(self)

    @property
    def name(self) -> str:
        """What a message calls it: its path, or for an ARK `ark:12345/x`."""
        is_ark = self.ai == "ark" and not self.qualifiers and _ARK_KEY.fullmatch(self.key)
        return f"ark:{self.key}" if is_ark else self.path

    @property
    def path(self) -> str:
        """Its URL path with the namespace, such as `/gs1/01/09521234000013`."""
        text = self.namespace + self.ai + self.key
        if not self.qualifiers and text.isascii() and text.isalnum():
            return f"/{self.namespace}/{self.ai}/{self.key}"
        return "/" + "/".join(map(url_segment, self.segments))

    @property
    def local_path(self) -> str:
        """The path without its namespace, as GS1 Digital Link writes it."""
        return _pairs_path(self.pairs)

    @property
    def qualifier_path(self) -> str:
        """The path of its qualifiers, such as `/10/L7`, or `/` if it has none."""
        return _pairs_path(self.qualifiers) if self.qualifiers else "/"

    def to_members(self, key: str = "") -> dict[str, str]:
        """Return the members that name it in the API, with `key` as its spelling if given."""
        return {
            "namespace": self.namespace,
            "identificationKeyType": self.ai,
            "identificationKey": key or self.key,
            "qualifierPath": self.qualifier_path,
        }

    def prefixes(self) -> list[Self]:
        """Return this identifier, then each shorter one down to the bare key."""
        lengths = range(len(self.qualifiers) - 1, -1, -1)
        return [self, *(self._replace(qualifiers=self.qualifiers[:n]) for n in lengths)]


@lru_cache(maxsize=64)  # a write asks for it several times
def _object_key(identifier: Identifier) -> str:
    names, size = list(map(key_segment, identifier.segments)), limits.PATH_KEY_BYTES
    if len(key := names[2]) > size and _ARK_KEY.fullmatch(identifier.key):
        # An ARK may be longer than MinIO and SeaweedFS allow one part of an object key to be.
        names[2] = _CONTINUED.join(key[start : start + size] for start in range(0, len(key), size))
    return "/".join(names) + ".json"


def key_segment(value: str) -> str:
    """Escape a value for an object key.

    Only what could give two identifiers one object key, or leave the namespace, is escaped.
    """
    escaped = value.replace("%", "%25").replace("/", "%2F").replace("\\", "%5C")
    return _DOT_SEGMENTS.get(escaped, escaped)


def url_segment(value: str) -> str:
    """Percent-encode a value as one segment of a URL's path."""
    if value.isascii() and value.isalnum():
        return value
    return _DOT_SEGMENTS.get(value) or quote(value, safe="")


class _Escaped(str):
    """A decoded segment of a path, which remembers how it was `written`."""

    written: str


def as_written(segment: str) -> str:
    """Return a segment from `split_path` with the escapes that it had. Other text has none."""
    return segment.written if isinstance(segment, _Escaped) else segment


def join_path(segments: list[str]) -> str:
    """Return the path that `split_path` would turn into these segments."""
    escaped = (
        quote(s.written, PATH_PUNCTUATION + "%") if isinstance(s, _Escaped) else url_segment(s)
        for s in segments
    )
    return "".join("/" + segment for segment in escaped)


def split_path(raw_path: str, field: str = "path") -> list[str]:
    """Split a path into decoded segments, ignoring a trailing slash.

    It is split first and then decoded once, so `%2F` is data.
    """
    trimmed = raw_path.removeprefix("/").removesuffix("/")
    # An ARK's escapes are not decoded in the end, so they need not be UTF-8.
    errors = "replace" if "%" in trimmed and _ARK_PATH.search(trimmed) else "strict"
    return [_decode(segment, field, errors) for segment in trimmed.split("/")] if trimmed else []


def pair_up(segments: list[str], field: str = "path") -> list[Pair]:
    """Group segments into names and values. Raises `InvalidInput` if the last has no value."""
    if len(segments) % 2:
        raise InvalidInput.at(field, f"{quoted(segments[-1])} has no value after it", "syntax")
    return list(zip(map(str, segments[::2]), map(str, segments[1::2]), strict=True))


def parse_qualifier_path(text: str) -> list[Pair]:
    """Split a `qualifierPath`, such as `/10/L7`, into names and values."""
    # The UNTP reference client leaves data attributes on the end, as a query.
    path, mark, query = text.partition("?")
    if mark and "=" not in query:
        raise InvalidInput.at("qualifierPath", "has a ? in a value; write it as %3F", "syntax")
    return pair_up(split_path(path, "qualifierPath"), "qualifierPath")


def _decode(segment: str, field: str, errors: str) -> str:
    if segment.isascii() and "%" not in segment:
        return segment
    if _BAD_ESCAPE.search(segment):
        raise InvalidInput.at(field, f"{quoted(segment)} has a stray %; write it as %25", "syntax")
    try:
        decoded = _Escaped(unquote(segment.encode(), errors=errors))
    except UnicodeError:
        raise InvalidInput.at(field, f"{quoted(segment)} is not UTF-8", "syntax") from None
    decoded.written = segment
    return decoded


def _pairs_path(pairs: tuple[Pair, ...]) -> str:
    return "".join([f"/{url_segment(ai)}/{url_segment(value)}" for ai, value in pairs])
