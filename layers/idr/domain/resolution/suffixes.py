"""`passSuffix`: the longest registered ancestor of a key answers, and gets the rest of it."""

import re

from idr.domain.identifiers import path_keys
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.domain.links import targets
from idr.domain.links.link import Link

_PARTS = re.compile(r"(https?://[^/?#]*)([^?#]*)(.*)", re.IGNORECASE | re.DOTALL)


def append_to_targets(
    links: list[Link], suffix: str, part: ApplicationIdentifier | None = None
) -> list[Link]:
    """Return the links that can take the suffix, each with it at the end of its target's path."""
    written = path_keys.in_a_path(part, suffix)
    if written is None:
        return []
    split = [(link, _PARTS.fullmatch(targets.to_uri(link.target))) for link in links]
    return [link._replace(target=url) for link, p in split if p and (url := _joined(p, written))]


def _joined(target: re.Match[str], suffix: str) -> str:
    origin, path, rest = target.groups()
    if suffix.startswith("/"):
        path = path.removesuffix("/")
    elif path.endswith("/") or not path:
        return ""  # a variant belongs to a name: without one it would run into the host or a folder
    return f"{origin}{path}{suffix}{rest}"
