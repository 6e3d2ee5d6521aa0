"""The local gateway: each HTTP request becomes the event that API Gateway would send."""

import base64
import re
import uuid
from collections.abc import Callable, Iterable
from http import HTTPStatus
from types import SimpleNamespace
from typing import Any
from urllib.parse import parse_qs, quote
from wsgiref.types import StartResponse, WSGIEnvironment

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
import idr_resolve.handler
from idr import limits
from idr.web.request import Event
from idr_cli.inbox import LocalInbox

Handler = Callable[[Event, object], dict[str, Any]]

HANDLERS: dict[str, Handler] = {
    "admin": idr_admin.handler.handle,
    "identifiers": idr_identifiers.handler.handle,
    "links": idr_links.handler.handle,
    "resolve": idr_resolve.handler.handle,
}
# The routes of template.yaml. Every other path goes to the resolve function.
_ROUTES = {
    "admin": re.compile(r"/admin/."),
    "identifiers": re.compile(r"/identifiers(/|$)|/api/[^/]+/identifiers/?$"),
    "links": re.compile(r"(/api/[^/]+)?/resolver(/|$)"),
}
_ASCII = "".join(map(chr, range(33, 127)))


def function_for(path: str) -> str:
    return next((name for name, route in _ROUTES.items() if route.match(path)), "resolve")


class Gateway:
    def __init__(self, inbox: LocalInbox | None = None) -> None:
        self._inbox = inbox

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, _, query = _target(environ).partition("?")
        if self._inbox and self._inbox.takes(environ["REQUEST_METHOD"], path):
            result = self._inbox.receive(path, query, environ["wsgi.input"])
        else:
            context = SimpleNamespace(aws_request_id=str(uuid.uuid4()))
            result = HANDLERS[function_for(path)](_event(environ, path, query), context)
        status = HTTPStatus(result["statusCode"])
        start_response(f"{status.value} {status.phrase}", list(result["headers"].items()))
        body = result["body"]
        return [base64.b64decode(body) if result["isBase64Encoded"] else body.encode()]


def _target(environ: WSGIEnvironment) -> str:
    """The request target as it was sent. WSGI's own PATH_INFO has lost `%2F`."""
    target = quote(environ["REQUEST_URI"].encode("latin-1"), safe=_ASCII)
    return re.sub(r"^https?://[^/]*", "", target).partition("#")[0] or "/"


def _event(environ: WSGIEnvironment, path: str, query: str) -> Event:
    headers = {
        name.removeprefix("HTTP_").replace("_", "-").title(): value
        for name, value in environ.items()
        if name.startswith("HTTP_") or name == "CONTENT_TYPE"
    }
    values = parse_qs(query, keep_blank_values=True)
    # One byte over is enough for the function to refuse the body.
    body = environ["wsgi.input"].read(limits.BODY_BYTES + 1)
    return {
        "httpMethod": environ["REQUEST_METHOD"],
        "path": path,
        "headers": headers,
        "multiValueHeaders": {name: [value] for name, value in headers.items()},
        "queryStringParameters": {name: given[-1] for name, given in values.items()} or None,
        "multiValueQueryStringParameters": values or None,
        # From payload 2.0. With it a query is forwarded byte for byte, as behind a Function URL.
        "rawQueryString": query,
        "requestContext": {"stage": "local", "httpMethod": environ["REQUEST_METHOD"], "path": path},
        "body": base64.b64encode(body).decode() or None,
        "isBase64Encoded": bool(body),
    }
