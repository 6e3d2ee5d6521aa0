"""`passSuffix`: the longest registered ancestor of a key answers, and gets the rest of it."""

import re
from urllib.parse import quote, unquote

from idr.domain.links import targets
from idr.domain.links.link import Link

_PARTS = re.compile(r"(https?://[^/?#]*)([^?#]*)(.*)", re.IGNORECASE | re.DOTALL)


def append_to_targets(links: list[Link], suffix: str) -> list[Link]:
    """Return the links that can take the suffix, each with it at the end of its target's path."""
    if has_dot_segment(suffix):
        return []
    split = [(link, _PARTS.fullmatch(targets.to_uri(link.target))) for link in links]
    return [link._replace(target=url) for link, p in split if p and (url := _joined(p, suffix))]


def has_dot_segment(suffix: str) -> bool:
    """Return True if a server could read part of the suffix as `.` or `..`.

    Some servers take a backslash for a slash, decode twice, or drop what follows a `;`.
    """
    segments = re.split(r"[/\\]", unquote(suffix))
    return any(segment.partition(";")[0].strip() in (".", "..") for segment in segments)


def _joined(target: re.Match[str], suffix: str) -> str:
    origin, path, rest = target.groups()
    if suffix.startswith("/"):
        path = path.removesuffix("/")
    elif path.endswith("/") or not path:
        return ""  # a variant belongs to a name: without one it would run into the host or a folder
    return f"{origin}{path}{quote(suffix, safe='/')}{rest}"
