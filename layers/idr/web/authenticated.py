"""The router for routes that need an API key, and helpers for writing those routes."""

import json
import re
import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, NoReturn

from aws_lambda_powertools import event_handler
from aws_lambda_powertools.event_handler.openapi.exceptions import RequestValidationError
from aws_lambda_powertools.event_handler.openapi.types import OpenAPIResponse
from aws_lambda_powertools.utilities.typing import LambdaContext

from idr.domain import Caller, documents
from idr.errors import InvalidInput, MethodNotAllowed, NotFound
from idr.json_input import read_json
from idr.models.base import faults
from idr.registry import Registry
from idr.web import callers, route_rights
from idr.web.request import Event, Request
from idr.web.response import KEYED_METHODS, Headers, Response, preflight

Reply = event_handler.Response[Any]

Route = Callable[..., Reply]

_routing_lock = threading.Lock()
_HEADERS = ("if-match", "if-none-match", "idempotency-key")  # those that routes take as parameters
_current: ContextVar[tuple[Registry, Caller, Request, list[Caller]]] = ContextVar("current")


class KeyedApi(event_handler.APIGatewayRestResolver):
    """A powertools router whose routes need an API key. Call `answer`, and not `resolve`.

    `route_rights` says which role a route needs, and `root_only` which requests need the root key.
    powertools matches the route, validates its parameters and writes the OpenAPI document. Three
    things here work round it, as of 3.42:

    - **The lock.** `resolve` keeps the event on the class `BaseRouter`, and the route's arguments
      on the router. The threads of `idr serve` share both, and the event is shared even by separate
      routers, so one global lock guards `resolve`. A slow route must not hold the lock, so
      powertools is given a stub that only saves the validated call, which `answer` then makes.
    - **The rebuilt event** (`_rest_event`). A powertools router reads one payload format, and we
      take both. It parses a body by its `Content-Type`, only as UTF-8, and with no limit on size or
      nesting, whereas we take any body as JSON, through `read_json`. Nor does it answer HEAD with
      a GET route.
    - **The second route table** (`_patterns`). powertools answers 404 to a wrong method, where we
      answer 405 with `Allow`, and its own lists of routes are private. We also refuse an unknown
      route before we check the caller's rights or read the body.
    """

    def __init__(self, root_only: Callable[[Request], bool] = lambda _: False) -> None:
        super().__init__(enable_validation=True)
        self._root_only = root_only
        self._patterns: dict[tuple[str, str], re.Pattern[str]] = {}  # by method and path
        self._chosen: list[partial[Reply]] = []
        self.exception_handler(RequestValidationError)(_invalid)
        self.not_found(_no_route)

    @property
    def registry(self) -> Registry:
        """The registry of the request that this thread is answering."""
        return _current.get()[0]

    @property
    def caller(self) -> Caller:
        """Whoever sent the request that this thread is answering."""
        return _current.get()[1]

    @property
    def callers(self) -> list[Caller]:
        """The same, under each membership that they have."""
        return _current.get()[3]

    @property
    def sent(self) -> Request:
        """The request that this thread is answering. powertools has taken the name `request`."""
        return _current.get()[2]

    @property
    def route_table(self) -> list[tuple[str, str]]:
        """The method and path of each route."""
        return list(self._patterns)

    def route(self, *arguments: Any, **options: Any) -> Callable[[Any], Any]:
        """Return a decorator that adds a route. powertools' `get`, `post` and so on call this."""
        register = super().route(*arguments, **options)
        given = dict(zip(("rule", "method"), arguments, strict=False)) | options
        path, methods = given["rule"], given["method"]

        def decorate(function: Route) -> Route:
            @wraps(function)
            def choose(**validated: Any) -> Reply:
                self._chosen.append(partial(function, **validated))
                return reply(None, 204)

            register(choose)
            for method in [methods] if isinstance(methods, str) else methods:
                self._patterns[method.upper(), path] = re.compile(re.sub(r"<\w+>", "[^/]+", path))
            return function

        return decorate

    def answer(self, request: Request, registry: Registry) -> Response:
        """Authenticate the caller, check their rights, validate the request and run its route."""
        if request.method == "OPTIONS":
            return preflight(KEYED_METHODS)
        request = request.with_semicolons_as_data()
        known = callers.of_request(registry, request)
        return callers.as_first_allowed(known, partial(self._answer_as, request, registry, known))

    def _answer_as(
        self, request: Request, registry: Registry, known: list[Caller], caller: Caller
    ) -> Response:
        method = "GET" if request.method == "HEAD" else request.method
        path = request.path.rstrip("/")
        rule = self._find_route(method, path)
        if self._root_only(request):
            caller.require_root()
        caller.require(route_rights.right_for(method, rule))
        run = self._choose(_rest_event(request, method, path))
        if method != "GET":
            _check_dry_run(request, takes_one="dry_run" in run.keywords)
        _current.set((registry, caller, request, known))
        answer = run()
        headers = {name: str(value) for name, value in answer.headers.items()}
        headers["Access-Control-Allow-Methods"] = KEYED_METHODS
        return Response(answer.status_code, headers, (answer.body or "").encode())

    def _choose(self, event: Event) -> partial[Reply]:
        """Have powertools validate the event, and return its route with the arguments bound."""
        with _routing_lock:
            self.resolve(event, LambdaContext())
            return self._chosen.pop()

    def _find_route(self, method: str, path: str) -> str:
        """Return the route's rule, such as `/admin/jobs/<job_id>`.

        Raise NotFound for an unknown path, or MethodNotAllowed for a wrong method.
        """
        rules = {verb: rule for (verb, rule), p in self._patterns.items() if p.fullmatch(path)}
        if not rules:
            _no_route()
        if method not in rules:
            raise MethodNotAllowed(dict.fromkeys([*rules, "OPTIONS"]))
        return rules[method]


def reply(value: object, status: int = 200, headers: Headers | None = None) -> Reply:
    """Return a route's answer: `value` as JSON, or no body if the status is 204."""
    body = None if status == 204 else documents.dump(value).decode()
    media_type = None if status == 204 else "application/json"
    return event_handler.Response(status, media_type, body, dict(headers or {}))


def answers(successes: dict[int, str], *failures: int) -> dict[int, OpenAPIResponse]:
    """Describe a route's statuses for the OpenAPI document, with those that any route may give."""
    described: dict[int, OpenAPIResponse] = {s: {"description": t} for s, t in successes.items()}
    return described | {status: {"description": ""} for status in (400, 401, 403, *failures, 503)}


def _check_dry_run(request: Request, *, takes_one: bool) -> None:
    """Refuse a request that asks for a dry run in a way that would be ignored, and so write."""
    for name, value in request.parameters.items():
        is_asked = re.fullmatch(r"(?i)dry[-_]?run", name) and value != "false"
        if is_asked and not takes_one:
            raise InvalidInput.at(name, "is not taken in the query of this route")
        if is_asked and not (name == "dryRun" and value):
            raise InvalidInput.at(name, "must be written as dryRun=true")
    body = read_json(request.body) if takes_one and b"dryRun" in request.body else None
    if isinstance(body, dict) and body.get("dryRun"):
        raise InvalidInput.at("dryRun", "belongs in the query of this route, as ?dryRun=true")


def _rest_event(request: Request, method: str, path: str) -> Event:
    """Rebuild a request, however it was sent, as a REST event with a UTF-8 JSON body."""
    has_body = method in ("POST", "PUT", "PATCH") and request.body
    return {
        "httpMethod": method,
        "path": path,
        "headers": {"content-type": "application/json"} | {h: request.header(h) for h in _HEADERS},
        # As lists, because powertools splits a single value at its commas.
        "multiValueQueryStringParameters": {k: [v] for k, v in request.parameters.items()},
        "requestContext": {},
        "body": json.dumps(read_json(request.body)) if has_body else "null",
        "isBase64Encoded": False,
    }


def _no_route(_: object = None) -> NoReturn:
    raise NotFound("There is no such route.")


def _invalid(error: RequestValidationError) -> NoReturn:
    # The first part of a location says where it is: in the body, the query or the path.
    raise InvalidInput(faults({**each, "loc": each["loc"][1:]} for each in error.errors()))
