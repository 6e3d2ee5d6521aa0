"""Reading a gateway event, REST (payload 1.0) or payload 2.0, as one plain `Request`."""

import binascii
import os
from typing import Any, NamedTuple, Self
from urllib.parse import parse_qsl, quote

from idr.domain import negotiation
from idr.errors import InvalidInput, ReadOnly
from idr.settings import Settings, aws_domain

Event = dict[str, Any]


class Request(NamedTuple):
    """An HTTP request, in the same form whichever gateway it came through."""

    method: str
    path: str  # still percent-encoded
    query: str  # still percent-encoded
    parameters: dict[str, str]  # decoded; of a repeated name, the first
    headers: dict[str, str]  # names in lower case
    event: Event

    @classmethod
    def from_event(cls, event: Event) -> Self:
        """Read a request from a Lambda event of either payload format."""
        if event.get("version") == "2.0":
            method, path = event["requestContext"]["http"]["method"], _path_without_stage(event)
        else:
            method, path = event["httpMethod"], event["path"]
        if os.environ.get("AWS_SAM_LOCAL") == "true":
            path = quote(path)  # SAM's gateway has decoded it, and it must be decoded only once
        query = _query(event)
        pairs = parse_qsl(query.replace(";", "&"), keep_blank_values=True) if query else []
        return cls(method.upper(), path, query, dict(reversed(pairs)), _headers(event), event)

    def with_semicolons_as_data(self) -> Self:
        """Return the request with its parameters split only at `&`.

        GS1 lets `;` separate a scan's parameters, but a lot that is sent to the API may contain
        one.
        """
        pairs = parse_qsl(self.query, keep_blank_values=True)
        return self._replace(parameters=dict(reversed(pairs)))

    def header(self, name: str) -> str:
        """Return a header by its lower-case name, or "" if it is absent."""
        return self.headers.get(name, "")

    def parameter(self, name: str) -> str:
        """Return a query parameter, or "" if it is absent."""
        return self.parameters.get(name, "")

    @property
    def accept(self) -> negotiation.Ranges:
        """The media ranges in `Accept`, the most wanted first."""
        return negotiation.parse_ranges(self.header("accept"))

    @property
    def is_from_a_browser(self) -> bool:
        """Whether HTML is asked for by name, and nothing is wanted more."""
        weight = negotiation.named_weight(self.accept, "text/html")
        return weight > 0 and weight == self.accept[0].weight

    @property
    def bearer_token(self) -> str:
        """The API key in `Authorization`, or "" if there is none."""
        scheme, _, token = self.header("authorization").strip().partition(" ")
        return token.strip() if scheme.lower() == "bearer" else ""

    @property
    def body(self) -> bytes:
        body = self.event.get("body") or ""
        try:
            return binascii.a2b_base64(body) if self.event.get("isBase64Encoded") else body.encode()
        except ValueError:
            raise InvalidInput.at("body", "is not valid text", "syntax") from None

    @property
    def gateway_url(self) -> str:
        """The gateway's own URL, from what AWS says of it, since a caller can forge `Host`."""
        context = self.event.get("requestContext") or {}
        api, region = context.get("apiId"), os.environ.get("AWS_REGION")
        if not (api and region):
            return "http://localhost:3000"
        if ".lambda-url." in context.get("domainName", ""):
            return f"https://{api}.lambda-url.{region}.on.aws"
        stage = context.get("stage", "$default")
        domain = aws_domain(region)
        return f"https://{api}.execute-api.{region}.{domain}/{stage}".removesuffix("/$default")


def _path_without_stage(event: Event) -> str:
    path: str = event["rawPath"]
    stage = "/" + (event["requestContext"].get("stage") or "$default")
    return path[len(stage) :] or "/" if (path + "/").startswith(stage + "/") else path


def _query(event: Event) -> str:
    """Return an event's query string, percent-encoded."""
    if "rawQueryString" in event:
        return str(event["rawQueryString"] or "")
    # A REST event has only decoded values. Encoding them again keeps `&`, `=` and `#` as data.
    single = event.get("queryStringParameters") or {}
    values = event.get("multiValueQueryStringParameters") or {k: [v] for k, v in single.items()}
    return "&".join(f"{_encode(k)}={_encode(v or '')}" for k, vs in values.items() for v in vs)


def _encode(text: str) -> str:
    return quote(text, safe=":/@,", errors="replace")


def _headers(event: Event) -> dict[str, str]:
    """Return an event's headers by lower-case name, with repeats joined by commas."""
    headers = {name.lower(): value or "" for name, value in (event.get("headers") or {}).items()}
    for name, values in (event.get("multiValueHeaders") or {}).items():
        if values and (len(values) > 1 or name.lower() not in headers):
            headers[name.lower()] = ", ".join(values)
    return headers


def refuse_if_read_only(request: Request, settings: Settings) -> None:
    """Refuse any write to a read-only resolver, even one that would change nothing."""
    if settings.read_only and request.method not in ("GET", "HEAD", "OPTIONS"):
        raise ReadOnly(settings.primary_url)
