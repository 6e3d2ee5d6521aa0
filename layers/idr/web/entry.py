"""The way in for every HTTP function: event to request, answer or error to result, one log line."""

import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from idr import deadline, registry
from idr.observability import logger
from idr.registry import Registry
from idr.web import problems
from idr.web.request import Event, Request
from idr.web.response import Response

Answer = Callable[[Request, Registry], Response]


def run(event: Event, context: object, function: str, answer: Answer) -> dict[str, Any]:
    started = time.perf_counter()
    request = Request.from_event(event)
    with deadline.within():
        try:
            wired = registry.current(read_only=function == "resolve")
            wired = wired if wired.base else wired.at(request.gateway_url)
            response = (_compatible(request, function) or answer)(request, wired)
        except Exception as error:
            problems.log(error)
            response = problems.problem(request, error)
    logger.info(
        "request",
        method=request.method,
        path=_loggable(request.path),
        status=response.status,
        ms=round((time.perf_counter() - started) * 1000, 1),
        request_id=getattr(context, "aws_request_id", None),
    )
    return response.to_result(with_body=request.method != "HEAD")


def _compatible(request: Request, function: str) -> Answer | None:
    """Paths under /api/ belong to the Pyx package. Without it they are unknown paths."""
    if not request.path.startswith("/api/") or find_spec("idr.pyx") is None:
        return None
    answer: Answer = import_module("idr.pyx").answerer(function)
    return answer


def _loggable(path: str) -> str:
    # A key may be pasted where its id belongs, and a query may arrive encoded into the path.
    for secret in ("/admin/keys/", "idr_", "decryptionKey"):
        if secret in path:
            path = path.partition(secret)[0] + secret + "..."
    return path[:500]
