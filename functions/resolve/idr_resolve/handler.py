"""Public routes. Every path that is not named here is an identifier."""

from importlib import import_module
from typing import Any

from idr.errors import MethodNotAllowed, NotFound
from idr.registry import Registry
from idr.web import entry
from idr.web.request import Event, Request
from idr.web.response import PUBLIC_METHODS, Response, cacheable, json_response, preflight

from . import scans

# By first segment: the module that answers, which is imported only when it is asked for.
_ROUTES = {
    "": "home",
    ".well-known": "description",
    "api-docs": "api_docs",
    "api-docs-json": "api_docs",
    "console": "console",
    "linked-art": "linked_art",
    "qr": "qr",
    "voc": "vocabulary",
}
_NOT_HERE = ("api", "apple-touch-icon.png", "robots.txt")


def handle(event: Event, context: object) -> dict[str, Any]:
    return entry.run(event, context, "resolve", _answer)


def _answer(request: Request, registry: Registry) -> Response:
    first = request.path[1:].partition("/")[0]
    is_identifier = first not in _ROUTES or (not first and request.path.strip("/") != "")
    if request.method == "OPTIONS":
        links = scans.preflight_links(request, registry) if is_identifier else {}
        return preflight(PUBLIC_METHODS).with_headers(links)
    if request.method not in ("GET", "HEAD"):
        raise MethodNotAllowed(PUBLIC_METHODS.split(", "))
    if request.path.rstrip("/") == "/health-check":
        return json_response({"status": "OK"})
    if first == "favicon.ico":
        return cacheable(Response(204, {}), 86400)
    if first in _NOT_HERE:
        raise NotFound("There is no such route.")
    answer: entry.Answer = (
        scans.answer if is_identifier else import_module(f".{_ROUTES[first]}", __package__).answer
    )
    return answer(request, registry)
