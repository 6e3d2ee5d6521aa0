"""The entry point of the public function. A path that is not in `routes.PAGES` is a scan."""

import gc
from importlib import import_module
from typing import Any

from idr import entry, routes
from idr.errors import Gone, InvalidInput, MethodNotAllowed, NotFound
from idr.registry import Registry
from idr.settings import is_on_lambda
from idr.web.request import Event, Request
from idr.web.response import PUBLIC_METHODS, Handler, Response, preflight

from . import _GC_THRESHOLDS, scans

entry.start_up("resolve")
if is_on_lambda():
    gc.freeze()
    gc.set_threshold(*_GC_THRESHOLDS)


def handle(event: Event, context: object) -> dict[str, Any]:
    """Answer a gateway event for a scan or another public route."""
    return entry.run(event, context, "resolve", _answer)


def _answer(request: Request, registry: Registry) -> Response:
    """Route a request, and give a browser a helpful page if its code leads nowhere."""
    try:
        return _route(request, registry)
    except (InvalidInput, NotFound, Gone) as error:
        if not request.is_from_a_browser:
            raise
        from .pages import error_pages

        return error_pages.answer(request, registry, error)


def _route(request: Request, registry: Registry) -> Response:
    first, _, rest = request.path[1:].partition("/")
    if rest and first in routes.EXACT_PATHS:
        first = request.path  # a namespace that was stored before its name was reserved
    is_identifier = first not in routes.PAGES or (not first and request.path.strip("/") != "")
    if request.method == "OPTIONS":
        links = scans.preflight_links(request, registry) if is_identifier else {}
        return preflight(PUBLIC_METHODS).with_headers(links)
    if request.method not in ("GET", "HEAD"):
        raise MethodNotAllowed(PUBLIC_METHODS.split(", "))
    if first in routes.ALWAYS_NOT_FOUND:
        raise NotFound("There is no such route.")
    if is_identifier:
        return scans.answer(request, registry)
    # A page's module is imported only when it is asked for.
    answer: Handler = import_module(f".{routes.PAGES[first]}", __package__).answer
    return answer(request, registry)
