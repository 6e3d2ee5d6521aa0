"""Routes that need a key. powertools routes and validates; this adds the key and the limits."""

import json
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from aws_lambda_powertools import event_handler
from aws_lambda_powertools.event_handler.openapi.exceptions import RequestValidationError
from aws_lambda_powertools.event_handler.openapi.types import OpenAPIResponse

from idr.core import documents
from idr.core.access import Caller
from idr.errors import InvalidInput, MethodNotAllowed, NotFound
from idr.json_input import read_json
from idr.models.base import faults
from idr.registry import Registry
from idr.services.keys import authenticate
from idr.web.request import Event, Request
from idr.web.response import KEYED_METHODS, Headers, Response, preflight

Reply = event_handler.Response[Any]

# powertools keeps the current event on a class, which threads of `idr serve` would share.
_one_at_a_time = threading.Lock()


class KeyedApi(event_handler.APIGatewayRestResolver):
    def __init__(self, root_only: Callable[[Request], bool] = lambda _: False) -> None:
        super().__init__(enable_validation=True)
        self._root_only = root_only
        self.exception_handler(RequestValidationError)(_invalid)

    @property
    def registry(self) -> Registry:
        registry: Registry = self.context["registry"]
        return registry

    @property
    def caller(self) -> Caller:
        caller: Caller = self.context["caller"]
        return caller

    @property
    def route_table(self) -> list[tuple[str, str]]:
        return [(route.method, route.path) for route in self._static_routes + self._dynamic_routes]

    def answer(self, request: Request, registry: Registry) -> Response:
        if request.method == "OPTIONS":
            return preflight(KEYED_METHODS)
        caller = authenticate(registry, request.bearer_token)
        method = "GET" if request.method == "HEAD" else request.method
        path = request.path.rstrip("/")
        self._check_route(method, path)
        if self._root_only(request):
            caller.require_root()
        if method != "GET":
            caller.require_write()
        event = _plain_event(request, method, path)
        with _one_at_a_time:
            try:
                self.append_context(registry=registry, caller=caller)
                result = self.resolve(event, None)  # type: ignore[arg-type]
            finally:
                self.clear_context()
        headers = {name: values[0] for name, values in result["multiValueHeaders"].items()}
        headers["Access-Control-Allow-Methods"] = KEYED_METHODS
        return Response(result["statusCode"], headers, (result["body"] or "").encode())

    def _check_route(self, method: str, path: str) -> None:
        """powertools answers 404 to a wrong method."""
        routes = self._static_routes + self._dynamic_routes
        allowed = [route.method for route in routes if route.rule.match(path)]
        if not allowed:
            raise NotFound("There is no such route.")
        if method not in allowed:
            raise MethodNotAllowed(dict.fromkeys([*allowed, "OPTIONS"]))


def reply(value: object, status: int = 200, headers: Headers | None = None) -> Reply:
    body = None if status == 204 else documents.dump(value).decode()
    media_type = None if status == 204 else "application/json"
    return event_handler.Response(status, media_type, body, dict(headers or {}))


def answers(successes: dict[int, str], *failures: int) -> dict[int, OpenAPIResponse]:
    """A route's statuses, for the OpenAPI document."""
    described: dict[int, OpenAPIResponse] = {s: {"description": t} for s, t in successes.items()}
    return described | {status: {"description": ""} for status in (400, 401, 403, *failures, 503)}


def _plain_event(request: Request, method: str, path: str) -> Event:
    """Whatever the gateway and the client sent, as a REST event with a UTF-8 JSON body."""
    has_body = method in ("POST", "PUT", "PATCH") and request.body
    return {
        "httpMethod": method,
        "path": path,
        "headers": {"content-type": "application/json", "if-match": request.header("if-match")},
        "queryStringParameters": request.parameters,
        "multiValueQueryStringParameters": {k: [v] for k, v in request.parameters.items()},
        "requestContext": {},
        "body": json.dumps(read_json(request.body)) if has_body else "null",
        "isBase64Encoded": False,
    }


def _invalid(error: RequestValidationError) -> NoReturn:
    # The first part of a location says where it is: in the body, the query or the path.
    raise InvalidInput(faults({**found, "loc": found["loc"][1:]} for found in error.errors()))
