"""Which function answers which path.

The local gateway, the resolve function and the reserved names are derived from this. Tests compare
the template's API and CloudFront's behaviours with it. A new route under /admin needs no row here.
"""

import re
from functools import cache

# Every path takes every method, so that it is always our code that refuses one.
METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")

# In API Gateway's syntax. The first that matches wins, so the more specific comes first.
PATHS = {
    "/admin/{proxy+}": "admin",
    "/identifiers": "identifiers",
    "/identifiers/{proxy+}": "identifiers",
    "/api/{version}/identifiers": "identifiers",
    "/resolver": "links",
    "/resolver/{proxy+}": "links",
    "/api/{version}/resolver": "links",
    "/api/{version}/resolver/{proxy+}": "links",
    # The gateway makes a resource of each step of the paths above, and a bare one answers 403.
    "/admin": "resolve",
    "/api": "resolve",
    "/api/{version}": "resolve",
    "/api/{version}/{proxy+}": "resolve",
    "/": "resolve",
    "/{proxy+}": "resolve",
}

# The resolve function's own first segments, each with the module that answers it.
PAGES = {
    "": "pages.home",
    ".well-known": "well_known",
    "api-docs": "api_docs",
    "api-docs-json": "api_docs",
    "console": "console",
    "favicon.ico": "health",
    "health-check": "health",
    "linked-art": "linked_art",
    "qr": "qr",
    "robots.txt": "robots",
    "voc": "vocabulary",
}
# Asked for by browsers and crawlers, or left over from Pyx's paths. None is an identifier.
ALWAYS_NOT_FOUND = ("api", "apple-touch-icon.png")
# Nothing lies below these, so a longer path is an identifier.
EXACT_PATHS = ("apple-touch-icon.png", "favicon.ico", "robots.txt")


def function_for(path: str) -> str:
    """Return the name of the Lambda function that answers a path, such as `admin`."""
    path = path.rstrip("/")
    return next((name for pattern, name in _patterns() if pattern.fullmatch(path)), "resolve")


def is_taken(first_segment: str) -> bool:
    """Return True if a route would hide a namespace of this name."""
    own = (path.split("/")[1] for path in PATHS)
    return first_segment in (*PAGES, *ALWAYS_NOT_FOUND, *own)


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    return [
        (re.compile(path.replace("{proxy+}", ".+").replace("{version}", "[^/]+")), function)
        for path, function in PATHS.items()
    ]
