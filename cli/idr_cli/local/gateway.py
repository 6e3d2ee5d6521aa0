"""The local gateway: each HTTP request becomes the event that API Gateway would send."""

import base64
import re
import uuid
from collections.abc import Callable, Iterable
from http import HTTPStatus
from types import SimpleNamespace
from typing import IO, Any, NamedTuple
from urllib.parse import parse_qs, quote
from wsgiref.types import StartResponse, WSGIEnvironment

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
import idr_resolve.handler
from idr import limits
from idr.routes import function_for
from idr.web.request import Event
from idr_cli.local import _signed_urls
from idr_cli.local.downloads import FileBody
from idr_cli.local.uploads import LocalUploads

Handler = Callable[[Event, object], dict[str, Any]]

HANDLERS: dict[str, Handler] = {
    "admin": idr_admin.handler.handle,
    "identifiers": idr_identifiers.handler.handle,
    "links": idr_links.handler.handle,
    "resolve": idr_resolve.handler.handle,
}
_ASCII = "".join(map(chr, range(33, 127)))


class GatewayResponse(NamedTuple):
    """An HTTP response."""

    status: int
    headers: list[tuple[str, str]]
    body: bytes | FileBody


class Gateway:
    """Passes each request to its Lambda handler, or to `uploads` if it is for a file.

    `reached_at` tells from a request's headers what the URLs of files should start with.
    """

    def __init__(
        self,
        uploads: LocalUploads | None = None,
        reached_at: Callable[[dict[str, str]], str] = lambda _: "",
    ) -> None:
        self._uploads = uploads
        self._reached_at = reached_at

    def answer(
        self, method: str, target: str, headers: Iterable[tuple[str, str]], body: IO[bytes]
    ) -> GatewayResponse:
        """Answer one request. `target` is the path and the query as they were sent."""
        path, _, query = _origin_form(target).partition("?")
        if self._uploads and self._uploads.outputs.is_download(method, path):
            return GatewayResponse(*self._uploads.outputs.send(path, query))
        if self._uploads and self._uploads.is_upload(method, path):
            result = self._uploads.receive(path, query, body)
        else:
            event = _event(method, path or "/", query, _joined(headers), body)
            context = SimpleNamespace(aws_request_id=str(uuid.uuid4()))
            if (function := function_for(path)) == "admin":
                _signed_urls.reached_at.set(self._reached_at(event["headers"]))
            result = HANDLERS[function](event, context)
        text = result["body"]
        content = base64.b64decode(text) if result["isBase64Encoded"] else text.encode()
        return GatewayResponse(result["statusCode"], list(result["headers"].items()), content)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer a request as a WSGI application.

        The server must set REQUEST_URI, because PATH_INFO has lost `%2F`.
        """
        sent = [
            (name.removeprefix("HTTP_").replace("_", "-"), value)
            for name, value in environ.items()
            if name.startswith("HTTP_") or name == "CONTENT_TYPE"
        ]
        method, target = environ["REQUEST_METHOD"], environ["REQUEST_URI"]
        status, headers, body = self.answer(method, target, sent, environ["wsgi.input"])
        start_response(f"{status} {HTTPStatus(status).phrase}", headers)
        return [body] if isinstance(body, bytes) else body


def _origin_form(target: str) -> str:
    """Return a request's target as an ASCII path and query, without any host or fragment."""
    target = quote(target.encode("latin-1"), safe=_ASCII)
    return re.sub(r"^https?://[^/]*", "", target).partition("#")[0]


def _joined(headers: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the headers by name, with commas between the values of one that is repeated."""
    joined: dict[str, str] = {}
    for sent, value in headers:
        name = sent.title()
        joined[name] = f"{joined[name]}, {value}" if name in joined else value
    return joined


def _event(method: str, path: str, query: str, headers: dict[str, str], sent: IO[bytes]) -> Event:
    """Build the event that a REST API would send for this request."""
    values = parse_qs(query, keep_blank_values=True)
    # One byte over is enough for the function to refuse the body.
    body = sent.read(limits.BODY_BYTES + 1)
    return {
        "httpMethod": method,
        "path": path,
        "headers": headers,
        "multiValueHeaders": {name: [value] for name, value in headers.items()},
        "queryStringParameters": {name: given[-1] for name, given in values.items()} or None,
        "multiValueQueryStringParameters": values or None,
        # From payload 2.0. With it a query is forwarded byte for byte, as behind a Function URL.
        "rawQueryString": query,
        "requestContext": {"stage": "local", "httpMethod": method, "path": path},
        "body": base64.b64encode(body).decode() or None,
        "isBase64Encoded": bool(body),
    }
