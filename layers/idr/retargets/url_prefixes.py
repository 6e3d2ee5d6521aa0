"""Says which targets start with a URL, and what they become under another."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from idr.domain.links import targets

_ORIGIN = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:(?://[^/?#]*)?)(.*)", re.DOTALL)
_NEXT_PART = ("/", "?", "#")
_OPEN_ENDS = ("/", "?", "#", "&", "=", "-", "_")


class Replacement(NamedTuple):
    """Replaces `old` with `new` at the start of targets.

    `old` must end at a boundary: `https://a.example/p` matches `/p/1` and `/p?x`, but not `/pots`.
    """

    old: str
    new: str
    is_exact: bool = False  # `old` is a whole target, and not the start of others

    def apply(self, target: str) -> str | None:
        """Return the new target, or None if this one is not to change."""
        if self.is_exact:
            return self.new if target == self.old else None
        rest = _rest(self.old, target)
        if rest is None:
            return None
        # Where `new` lies within `old`, a target that is under `new` already stays as it is.
        if _rest(self.old, self.new) is not None and _rest(self.new, target) is not None:
            return None
        replaced = _joined(self.new, rest)
        return None if replaced == target else replaced

    def may_lead_to(self, site: str) -> bool:
        """Return True if the new targets might be on the host of this URL."""
        return (urlsplit(site).hostname or "") in self.new.lower()

    @property
    def search_text(self) -> str:
        """Text that every matching target holds, in lower case. It may be empty."""
        host = _split(self.old)[0].partition("//")[2]
        return host if host.isascii() else ""


def _rest(start: str, target: str) -> str | None:
    """Return what follows `start` in the target, or None unless `start` ends at a boundary.

    A closing slash of `start` counts as part of the rest.
    """
    origin, path = _split(target)
    for start_origin, start_path in map(_split, _spellings(start)):
        if start_origin != origin:
            continue
        is_a_folder = start_path.endswith("/") and not re.search("[?#]", start_path)
        base = start_path[:-1] if is_a_folder else start_path
        if not path.startswith(base):
            continue
        rest = path.removeprefix(base)
        if rest.startswith("/") if is_a_folder and base else _is_a_boundary(base, rest):
            return rest
    return None


def _is_a_boundary(base: str, rest: str) -> bool:
    is_next_parameter = "?" in base and rest.startswith("&")
    return not rest or rest.startswith(_NEXT_PART) or is_next_parameter or base.endswith(_OPEN_ENDS)


def _joined(new: str, rest: str) -> str:
    """Append the rest of a target to its new start, with the right separator between them."""
    if not rest:
        return new
    if rest[0] in "?&":
        is_open = new.endswith(("?", "&"))
        return new + ("" if is_open else "&" if "?" in new else "?") + rest[1:]
    if rest[0] == "/":
        return new + rest[new.endswith(_OPEN_ENDS) :]
    # Nothing that is added may lengthen the host's name.
    return new + "/" * (rest[0] != "#" and not _split(new)[1]) + rest


def _spellings(url: str) -> list[str]:
    """Return the URL as it was typed, and as a browser's address bar copies it."""
    is_plain = url.isascii() or "{" in url or not url.lower().startswith("http")
    return [url] if is_plain else [url, targets.to_uri(url)]


def _split(url: str) -> tuple[str, str]:
    """Split a URL into its scheme and host, in lower case, and the rest.

    A URL with no scheme is taken for https, as it is in a scan.
    """
    match = _ORIGIN.fullmatch(url) or _ORIGIN.fullmatch("https://" + url.lstrip("/"))
    assert match
    return match[1].lower(), match[2]
