"""/health-check and /favicon.ico, which monitors and browsers ask for by themselves."""

from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, cacheable, json_response

from . import scans


def answer(request: Request, registry: Registry) -> Response:
    """Answer the health check, or give an empty icon. A path below /health-check is a scan."""
    if request.path.startswith("/favicon.ico"):
        return cacheable(Response(204, {}), 86400)
    if request.path.rstrip("/") == "/health-check":
        return json_response({"status": "OK"})
    return scans.answer(request, registry)
