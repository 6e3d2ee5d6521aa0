"""`passSuffix`: the longest registered ancestor of a key answers, and gets the rest of it."""

import re
from urllib.parse import quote, unquote

from idr import limits
from idr.domain.identifiers.identifier import Identifier, key_segment
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.domain.links import targets
from idr.domain.links.link import Link

_PARTS = re.compile(r"(https?://[^/?#]*)([^?#]*)(.*)", re.IGNORECASE | re.DOTALL)


def levels(part: ApplicationIdentifier, identifier: Identifier) -> list[Identifier]:
    """The key and its ancestors, longest first. Of many, the shortest are the likeliest."""
    key = identifier.key
    # An ARK has variants after a dot as well as parts, and its NAAN alone names nothing.
    marks, start = ("/.", key.find("/") + 1) if part.is_ark else ("/", 0)
    ends = [end for end in range(start + 1, len(key)) if key[end] in marks and part.passes_suffix]
    keys = [key, *(key[:end] for end in reversed(ends[: limits.ANCESTORS]))]
    return [identifier._replace(key=key) for key in keys if can_be_stored(key)]


def can_be_stored(key: str) -> bool:
    return len(key_segment(key).encode()) <= limits.PATH_KEY_BYTES


def passed(links: list[Link], suffix: str) -> list[Link]:
    """The links that can take the suffix, each with it at the end of its path."""
    if climbs(suffix):
        return []
    found = [(link, _PARTS.fullmatch(targets.to_uri(link.target))) for link in links]
    return [link._replace(target=url) for link, p in found if p and (url := _joined(p, suffix))]


def climbs(suffix: str) -> bool:
    """Some servers take a backslash for a slash, decode twice, or drop what follows a `;`."""
    segments = re.split(r"[/\\]", unquote(suffix))
    return any(segment.partition(";")[0].strip() in (".", "..") for segment in segments)


def _joined(target: re.Match[str], suffix: str) -> str:
    origin, path, rest = target.groups()
    if suffix.startswith("/"):
        path = path.removesuffix("/")
    elif path.endswith("/") or not path:
        return ""  # a variant belongs to a name: without one it would run into the host or a folder
    return f"{origin}{path}{quote(suffix, safe='/')}{rest}"
