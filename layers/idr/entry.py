"""The entry point that every HTTP function shares."""

import time
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from idr import deadline, limits, observability, registry
from idr.errors import IdrError
from idr.settings import is_on_lambda
from idr.web.request import Event, Request, refuse_if_read_only
from idr.web.response import Handler, Response, behind_a_cdn


def start_up(function: str) -> None:
    """Build the registry while a Lambda function starts, so that its first request need not."""
    if is_on_lambda():
        with suppress(IdrError, OSError):  # each request will meet the fault again, and report it
            registry.current()


def run(event: Event, context: object, function: str, answer: Handler) -> dict[str, Any]:
    """Answer one API Gateway event with `answer`, and log one line.

    `function` is the Lambda function's name in `idr.routes`. Any error becomes an HTTP response.
    """
    started = time.perf_counter()
    request = Request.from_event(event)
    with deadline.within(), observability.RequestLine() as line:
        try:
            current = registry.current()
            current = current if current.base else current.at(request.gateway_url)
            if not (for_pyx := _pyx_handler(request, function)):  # that one has its own errors
                refuse_if_read_only(request, current.settings)
            response = (for_pyx or answer)(request, current)
            response = behind_a_cdn(response) if current.settings.behind_cdn else response
            result = _result(request, response)
        except Exception as error:
            from idr.web import problems  # it loads the logger, which a redirect does without

            problems.log(error)
            response = problems.problem(request, error)
            result = response.to_result(with_body=request.method != "HEAD")
    line.write(
        method=request.method,
        path=observability.loggable(request.path),
        status=response.status,
        ms=round((time.perf_counter() - started) * 1000, 1),
        request_id=getattr(context, "aws_request_id", None),
    )
    return result


def _result(request: Request, response: Response) -> dict[str, Any]:
    """Return a response as the function's result, within the size that Lambda carries."""
    result = response.to_result(with_body=request.method != "HEAD")
    # An escape is at most six times as long as its byte.
    if len(response.body) < limits.ANSWER_BYTES // 7 or not is_on_lambda():
        return result
    from idr.web import oversize

    return oversize.fitted(request, result)


def _pyx_handler(request: Request, function: str) -> Handler | None:
    """Return the Pyx package's handler for a path under /api/, if that package is there."""
    if not request.path.startswith("/api/") or find_spec("idr.pyx") is None:
        return None
    from idr import pyx

    return pyx.handler_for(function)
