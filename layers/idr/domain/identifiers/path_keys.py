"""Writing a key that is a path, or the end of one, into the path of a target."""

import re
from urllib.parse import quote, unquote

from idr.domain.identifiers import ark_keys
from idr.domain.identifiers.identifier import PATH_PUNCTUATION
from idr.domain.identifiers.scheme import ApplicationIdentifier


def in_a_path(part: ApplicationIdentifier | None, text: str) -> str | None:
    """Return the text as a URL's path has it, or None if it could step out of its folder."""
    written = ark_keys.in_a_path(text) if part and part.is_ark else quote(text, PATH_PUNCTUATION)
    return None if has_dot_segment(unquote(written)) else written


def has_dot_segment(text: str) -> bool:
    """Return True if a server could read part of the text as `.` or `..`.

    Some servers take a backslash for a slash, decode twice, or drop what follows a `;`.
    """
    segments = re.split(r"[/\\]", unquote(text))
    return any(segment.partition(";")[0].strip() in (".", "..") for segment in segments)
