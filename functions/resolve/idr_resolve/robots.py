"""/robots.txt (RFC 9309): identifiers may be crawled, but not the API, console or QR images."""

from collections.abc import Iterator
from urllib.parse import urlsplit

from idr import routes
from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, cacheable

_ALSO_DISALLOWED = ("/console", "/console/{proxy+}", "/qr/{proxy+}")


def answer(request: Request, registry: Registry) -> Response:
    """Return robots.txt, with rules that follow from the table of routes."""
    base_path = urlsplit(registry.base).path  # a stage, or the path that a domain maps to us
    lines = ["User-agent: *", *(f"Disallow: {base_path}{rule}" for rule in _rules()), ""]
    headers = {"Content-Type": "text/plain; charset=utf-8"}
    return cacheable(Response(200, headers, "\n".join(lines).encode()), 86400)


def _rules() -> Iterator[str]:
    keyed = [path for path, function in routes.PATHS.items() if function != "resolve"]
    for path in (*keyed, *_ALSO_DISALLOWED):
        rule = path.replace("{version}", "*")
        if rule.endswith("{proxy+}"):
            yield rule.removesuffix("{proxy+}")
        else:
            # A rule is a prefix, and a bare `/resolver` would also match the namespace `resolvers`.
            yield from (rule + "$", rule + "?")
