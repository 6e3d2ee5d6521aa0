"""A plain `Response`, and functions that add its CORS and cache headers."""

import binascii
import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple, Self

from idr.domain import documents
from idr.registry import Registry
from idr.web.request import Request

Headers = dict[str, str]

PUBLIC_METHODS = "GET, HEAD, OPTIONS"
KEYED_METHODS = "GET, HEAD, OPTIONS, POST, PUT, PATCH, DELETE"

# Any origin may call: a key is sent by the script itself, never by a cookie.
_COMMON_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": PUBLIC_METHODS,
    "Access-Control-Expose-Headers": "Link, Location, ETag, Retry-After",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_BINARY_TYPES = ("image/png", "image/jpeg", "image/webp")
_STALE_SECONDS = 86400


class Response(NamedTuple):
    """An HTTP response, before it is put in the form that a gateway takes."""

    status: int
    headers: Headers
    body: bytes = b""

    def with_headers(self, headers: Headers) -> Self:
        """Return a copy with these headers added or replaced."""
        return self._replace(headers=self.headers | headers)

    def to_result(self, *, with_body: bool = True) -> dict[str, Any]:
        """Return the response as a Lambda function's result, with the headers that all share."""
        is_binary = with_body and self.headers.get("Content-Type") in _BINARY_TYPES
        body = self.body if with_body else b""
        return {
            "statusCode": self.status,
            "headers": _COMMON_HEADERS | self.headers,
            "body": (binascii.b2a_base64(body, newline=False) if is_binary else body).decode(),
            "isBase64Encoded": is_binary,
        }


Handler = Callable[[Request, Registry], Response]


def json_response(
    value: object, status: int = 200, media_type: str = "application/json"
) -> Response:
    """Return a response whose body is `value` as JSON."""
    # No charset: JSON has none, and GS1's test suite compares the bare type.
    return Response(status, {"Content-Type": media_type}, documents.dump(value))


def preflight(methods: str) -> Response:
    """Return the answer to a CORS preflight (OPTIONS) that allows these methods.

    The request's own headers are not checked, because GS1's test suite sends an illegal preflight.
    """
    allowed = "Accept, Accept-Language, Authorization, Content-Type, If-Match, If-None-Match, *"
    headers = {
        "Allow": methods,
        "Access-Control-Allow-Methods": methods,
        "Access-Control-Allow-Headers": allowed,
        "Access-Control-Max-Age": "86400",
    }
    return Response(204, headers)


def cacheable(response: Response, seconds: int) -> Response:
    """Let any cache keep the response for `seconds`. With 0, it must revalidate each time."""
    # A browser told `no-cache` still keeps the answer, and revalidates it by its ETag.
    value = f"public, max-age={seconds}" if seconds else "no-cache"
    return response.with_headers({"Cache-Control": value})


def behind_a_cdn(response: Response) -> Response:
    """Let only the CDN cache a response, since a CDN can be purged and a phone cannot.

    While we answer 5xx, the CDN may go on serving what it has (RFC 5861).
    """
    _, is_public, seconds = response.headers.get("Cache-Control", "").partition("public, max-age=")
    if not is_public:
        return response
    value = f"public, max-age=0, s-maxage={seconds}"
    if "must-revalidate" not in value:
        value += f", stale-if-error={_STALE_SECONDS}"
    return response.with_headers({"Cache-Control": value})


def conditional(request: Request, response: Response) -> Response:
    """Add an ETag to a 200, and answer 304 if the client has this body already."""
    if response.status != 200:
        return response
    content = response.headers.get("Content-Type", "").encode() + response.body
    etag = response.headers.get("ETag") or f'"{hashlib.sha256(content).hexdigest()[:32]}"'
    cached = {tag.strip().removeprefix("W/") for tag in request.header("if-none-match").split(",")}
    if cached & {etag, "*"}:
        headers = {k: v for k, v in response.headers.items() if k != "Content-Type"}
        return Response(304, headers | {"ETag": etag})
    return response.with_headers({"ETag": etag})
