"""The API of the Pyx Identity Resolver, under its four base paths, such as /api/v4.

Start with `versions`, the table of how the four differ. A request goes to `public`, and on to
`scans` and `rendering`; or to `keyed`, and on to `links` and `schemes`. `dialects` translates
links, and `errors` failures.

Delete this package, and a complete resolver remains. Reading what Pyx stored is not done here.
"""

import re
from functools import partial

from idr.pyx import errors, public
from idr.pyx.versions import VERSIONS, Version
from idr.registry import Registry
from idr.web.request import Request, refuse_if_read_only
from idr.web.response import KEYED_METHODS, Handler, Response, preflight

_HEADERS = {
    "Strict-Transport-Security": "max-age=15552000; includeSubDomains",
    "Content-Security-Policy": "default-src 'self'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Frame-Options": "SAMEORIGIN",
}


def handler_for(function: str) -> Handler:
    """Return the handler of paths under /api/ for a Lambda function, such as "resolve"."""
    return partial(_answer, function)


def _answer(function: str, request: Request, registry: Registry) -> Response:
    """Take the base path off a request, route it, and give any error in Pyx's shape."""
    _, _, name, *rest = request.path.split("/", 3)
    try:
        refuse_if_read_only(request, registry.settings)
        if f"/api/{name}" not in VERSIONS:
            raise errors.no_route(request)
        inner = request._replace(path="/" + "".join(rest))
        response = _route(function, VERSIONS[f"/api/{name}"], inner, registry)
    except Exception as error:
        response = errors.response(request, error)
    return response.with_headers(_HEADERS)


def _route(function: str, version: Version, request: Request, registry: Registry) -> Response:
    if request.method == "OPTIONS":
        asked = request.header("access-control-request-headers")
        echoed = re.fullmatch(r"[\w, -]{1,1000}", asked, re.ASCII)
        headers = {"Access-Control-Allow-Headers": asked} if echoed else {}
        return preflight(KEYED_METHODS).with_headers(headers)
    if function == "resolve":
        return public.answer(version, request, registry)
    from idr.pyx import keyed  # it loads pydantic, which a scan must not wait for

    return keyed.answer(version, request, registry)
