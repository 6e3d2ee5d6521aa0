"""Recording each scan for the scan reports. The event is written on the request's log line.

It holds nothing personal. Each member is our own word, the operator's, a key that is valid in its
scheme, or a language or country code. There is no IP address, `User-Agent` text, qualifier or
query.
"""

import os
import time
from contextvars import ContextVar

from idr.domain import Document, Identifier, Link, Scheme, negotiation, user_agents
from idr.domain.identifiers import parsing
from idr.domain.records.record import Unregistered
from idr.domain.resolution.lookup import Level, Lookup
from idr.errors import InvalidInput, UnknownNamespace
from idr.web.request import Request

# ISO 639-1 has no code for these, and phones are sold in them.
_LONG_LANGUAGES = ("ceb", "ckb", "fil", "gsw", "haw", "kok", "yue")

_current: ContextVar["ScanEvent | None"] = ContextVar("scan_event", default=None)


class ScanEvent:
    """A context manager that gathers facts about the scan that is answered inside its block.

    The code that answers adds them through `set_lookup`, `set_link` and `set_moved`.
    """

    def __init__(self) -> None:
        self.scheme: Scheme | None = None  # the last scheme that was tried
        self.lookup: Lookup | None = None
        self.link_type = ""
        self.has_moved = False

    def __enter__(self) -> "ScanEvent":
        self._token = _current.set(self)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        _current.reset(self._token)
        self._unregistered = error.identifier if isinstance(error, Unregistered) else None
        if isinstance(error, UnknownNamespace):
            self.scheme = None

    def to_document(self, request: Request, outcome: str, *, is_cached: bool) -> Document | None:
        """Return the event as it is logged, or None if the path is in no scheme.

        `outcome` is the metric's outcome. The event refines it, as to "moved" or "no-link".
        """
        scheme = self.lookup.scheme if self.lookup else self.scheme
        if scheme is None:
            return None
        if self.has_moved:
            outcome = "moved"
        elif outcome == "unknown" and self.lookup:
            outcome = "no-link"
        key = self._key(scheme)
        scan = {
            "id": os.urandom(8).hex(),  # so that a line delivered twice counts once
            "at": int(time.time()),
            "namespace": scheme.namespace,
            "keyType": key and key.ai,
            "key": key and key.key,
            "outcome": "invalid" if outcome == "unknown" and not key else outcome,
            "linkType": "linkset" if outcome == "linkset" else self.link_type,
            "language": _language(request),
            "country": _country(request),
            "agent": user_agents.classify(request.header("user-agent")),
            "cached": is_cached,
            "rule": bool(self.lookup and self.lookup.rule),
        }
        return {name: value for name, value in scan.items() if value}

    def _key(self, scheme: Scheme) -> Identifier | None:
        """Return the identifier to count the scan under: as it is stored, or as it would be."""
        if self.lookup is None:
            return self._unregistered and _if_valid(scheme, self._unregistered)
        if self.lookup.rule:
            return _if_valid(scheme, self.lookup.identifier)
        levels = [level for level in self.lookup.levels_or_damage if isinstance(level, Level)]
        # If the key type is a path, an ancestor's record may follow the key's own.
        keys = [level for level in levels if not level.record.identifier.qualifiers] or levels
        return keys[0].record.identifier if keys else _if_valid(scheme, self.lookup.identifier)


def set_lookup(lookup: Lookup) -> None:
    """Record what was looked up for the current scan, if there is one."""
    if event := _current.get():
        event.lookup = lookup


def set_link(link: Link) -> None:
    """Record the type of the link that the current scan was redirected to."""
    if event := _current.get():
        event.link_type = link.link_type


def set_moved() -> None:
    """Record that the current scan was of an identifier that has moved."""
    if event := _current.get():
        event.has_moved = True


def _if_valid(scheme: Scheme, identifier: Identifier) -> Identifier | None:
    """Return the identifier's key if a new record could have it, and otherwise None.

    Pyx's paths let through a key that merely contains a match of its pattern.
    """
    try:
        return parsing.parse_new(scheme, identifier.ai, identifier.key)
    except InvalidInput:
        return None


def _language(request: Request) -> str:
    """Return the code of the language that the visitor wants most, such as "fr", or ""."""
    asked = request.parameter("language") or request.header("accept-language")
    ranges = negotiation.parse_ranges(asked)
    code = ranges[0].value.replace("_", "-").partition("-")[0] if ranges else ""
    is_known = _is_two_letters(code) or code in _LONG_LANGUAGES
    return code if is_known and ranges[0].weight else ""


def _country(request: Request) -> str:
    code = request.header("cloudfront-viewer-country")
    return code.upper() if _is_two_letters(code) else ""


def _is_two_letters(text: str) -> bool:
    return len(text) == 2 and text.isascii() and text.isalpha()
