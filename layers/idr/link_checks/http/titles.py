"""Reads a page's title, which may show that it is an error page although its status is 200."""

import html
import re

_MAX_CHARACTERS = 120
_TITLE = re.compile(rb"<title[^<>]{0,200}>([^<]{0,2000})", re.IGNORECASE)
_CHARSET = re.compile(r"charset=[\"']?([\w-]{1,40})", re.IGNORECASE | re.ASCII)
_CHALLENGE = re.compile(
    r"^just a moment|^attention required|checking your browser|are you a (human|robot)"
    r"|^robot check|verify (that )?you are (a )?human|not a bot|^ddos-guard|^captcha\b",
    re.IGNORECASE,
)
_PARKED = re.compile(
    r"(domain|website|\.[a-z]{2,12})( name)? (is|may be) for sale|domain for sale|buy this domain"
    r"|parked domain|domain (is )?parked|domain (has )?expired|account (has been )?suspended",
    re.IGNORECASE,
)
# A bare 404 may be a model's number, so it counts only as a whole part of the title.
_NOT_FOUND = re.compile(
    r"\bnot (be )?found\b|(^|[|:–—-] )404($| [|:–—-])|\berror 404\b|\b404 error\b"
    r"|page (does not|doesn.t|no longer) exists?|introuvable|non trouvée|nicht gefunden"
    r"|no encontrada|não encontrada|non trovata|niet gevonden|見つかりません|页面不存在",
    re.IGNORECASE,
)


def extract(start: bytes, media_type: str) -> str:
    """Return the title in the first bytes of a page, as one short line.

    It has no character that a terminal would obey, or that changes the direction of text.
    """
    match = _TITLE.search(start)
    if not match:
        return ""
    charset = _CHARSET.search(media_type) or _CHARSET.search(start[:1024].decode("latin-1"))
    try:
        text = match[1].decode(charset[1] if charset else "utf-8", "replace")
    except (LookupError, ValueError):
        text = match[1].decode("utf-8", "replace")
    plain = "".join(c if c.isprintable() else " " for c in html.unescape(text))
    return " ".join(plain.split())[:_MAX_CHARACTERS]


def is_a_challenge(title: str) -> bool:
    """Return True if the title is that of a test for robots."""
    return bool(_CHALLENGE.search(title))


def why_suspect(title: str) -> str:
    """Return why the title suggests that the page has gone, or "" if it does not."""
    if _PARKED.search(title):
        return "its title is that of a parked domain"
    return "its title says that the page was not found" if _NOT_FOUND.search(title) else ""
