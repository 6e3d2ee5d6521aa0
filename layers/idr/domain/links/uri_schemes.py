"""Targets that are not web URLs, such as `mailto:` and `tel:`. A scheme must allow each."""

import re

# Without the dot of RFC 3986 3.1, so that a host and its port are not taken for one.
NAME = r"[a-z][a-z0-9+-]{0,39}"

_START = re.compile(rf"({NAME}):.", re.IGNORECASE | re.ASCII)
_WEB = ("http", "https", "localhost")
# These run code, or open what is on the reader's own device.
_BARRED = re.compile(
    r"\w*script|mocha|data|file|filesystem|blob|about|view-source|jar|content|intent|res|resource"
    r"|mhtml|mk|its|shell|smb|search|search-ms|ms-.*|chrome.*|edge|moz-.*|.*-extension"
)


def name_in(url: str) -> str:
    """Return the URL's URI scheme in lower case, if `targetSchemes` could allow it, or nothing."""
    match = _START.match(url)
    name = match[1].lower() if match else ""
    return "" if name in _WEB or _BARRED.fullmatch(name) else name


def problem(name: str) -> str:
    """Say why `targetSchemes` cannot list this name, or return nothing."""
    if name in _WEB[:2] or name_in(name + ":x") == name:
        return ""
    if re.fullmatch(NAME, name):
        return "can run code or open local files, and is never allowed"
    return "must be a URI scheme in lower case, without its colon, such as mailto"
