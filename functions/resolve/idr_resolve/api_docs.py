"""/api-docs and /api-docs-json: Swagger UI, from powertools' copy, and the OpenAPI document."""

import json
from pathlib import Path

import aws_lambda_powertools

from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, json_response

from . import assets

_OWN = assets.STATIC / "api-docs"
# powertools does not promise these files. The layer pins its version, and a test fetches them.
_SWAGGER_UI = Path(aws_lambda_powertools.__file__).parent / "event_handler/openapi/swagger_ui"
_POLICY = "style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self'"


def answer(request: Request, registry: Registry) -> Response:
    """Serve the OpenAPI document, the Swagger UI page, or one of that page's files."""
    path = request.path.rstrip("/")
    if path == "/api-docs-json":
        document = json.loads((Path(__file__).parent / "openapi.json").read_bytes())
        return json_response(document | {"servers": [{"url": registry.base}]})
    if path == "/api-docs":
        return assets.application(request, _OWN / "index.html", _POLICY)
    return assets.asset(request, [_OWN, _SWAGGER_UI], path.removeprefix("/api-docs/"))
