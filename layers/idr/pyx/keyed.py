"""Routing for those of Pyx's routes that need an API key."""

from collections.abc import Callable
from typing import Any, NamedTuple

from idr.domain import Caller, Document
from idr.domain.identifiers.identifier import split_path
from idr.errors import InvalidInput
from idr.json_input import read_json
from idr.pyx import errors, links, schemes
from idr.pyx.call import Call
from idr.pyx.versions import Version
from idr.registry import Registry
from idr.services.links import following_moves
from idr.web import callers, route_rights
from idr.web.request import Request
from idr.web.response import Response, conditional, json_response


class Route(NamedTuple):
    """One route: the function that answers it, and the status of a success."""

    method: str
    path: str
    run: Callable[[Call], Any]
    status: int = 200


_ROUTES = [
    Route("POST", "/identifiers", schemes.save),
    Route("GET", "/identifiers", schemes.read),
    Route("DELETE", "/identifiers", schemes.delete),
    Route("POST", "/resolver", links.register, 201),
]
_LINK_ROUTES = [
    Route("GET", "/resolver/links", links.list_links),
    Route("GET", "/resolver/links/<link_id>", links.read),
    Route("PUT", "/resolver/links/<link_id>", links.update),
    Route("DELETE", "/resolver/links/<link_id>", links.delete),
]


def routes(version: Version) -> list[Route]:
    """Return the authenticated routes that a version has."""
    return _ROUTES + (_LINK_ROUTES if version.manages_links else [])


def answer(version: Version, request: Request, registry: Registry) -> Response:
    """Find a request's route, check the caller's rights, and run it."""
    segments = split_path(request.path)
    link_id = segments.pop() if len(segments) == 3 else ""
    path = "/" + "/".join(segments + ["<link_id>"] * bool(link_id))
    method = "GET" if request.method == "HEAD" else request.method
    route = next((r for r in routes(version) if (r.method, r.path) == (method, path)), None)
    if route is None:
        raise errors.no_route(request)

    def answer_as(caller: Caller) -> Response:
        caller.require(route_rights.right_for(method, path))
        body = _body(request) if method in ("POST", "PUT") else {}
        call = Call(version, request.with_semicolons_as_data(), registry, caller, body, link_id, {})
        result = following_moves(
            registry, link_id, lambda current: route.run(call._replace(link_id=current))
        )
        return json_response(result, route.status).with_headers(call.headers or {})

    response = callers.as_first_allowed(callers.of_request(registry, request), answer_as)
    return conditional(request, response) if method == "GET" else response


def _body(request: Request) -> Document:
    body = read_json(request.body) if request.body else {}
    if not isinstance(body, dict):
        raise InvalidInput.at("body", "must be an object")
    return body
