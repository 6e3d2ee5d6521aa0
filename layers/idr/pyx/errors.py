"""Turning errors into responses with Pyx's statuses and its three shapes of body."""

from collections.abc import Iterable
from http import HTTPStatus

from idr import clock
from idr.domain import Document
from idr.errors import Fault, Gone, IdrError, InvalidInput, UnknownNamespace, detail_of, quoted
from idr.web import problems
from idr.web.request import Request
from idr.web.response import Response, json_response

# By a fault's code: the field that Pyx names, and its status.
_FIELDS = {
    "key-type": ("primary", 400),
    "key": ("identificationKey", 400),
    "qualifier": ("qualifiers", 400),
    "qualifier-value": ("qualifierPath", 400),
    "duplicate": ("applicationIdentifiers", 400),
    "pattern": ("regex", 400),
    "language": ("ianaLanguage", 422),
    "context": ("context", 422),
    "link-type": ("linkType", 404),
}


class PyxError(IdrError):
    """An error that already has the status and the members that Pyx would give."""

    def __init__(self, status: int, members: Document) -> None:
        self.status = status
        self.members = members


def fields(status: int, faults: Iterable[Fault]) -> PyxError:
    """Return an error of the shape `{"errors": [{"field": ..., "message": ...}]}`."""
    return PyxError(status, {"errors": problems.field_errors(tuple(faults))})


def general(status: int, message: object) -> PyxError:
    """Return an error of the shape `{"error": ...}`."""
    return PyxError(status, {"error": str(message)})


def http(status: int, message: object) -> PyxError:
    """Return an error of the shape `{"message": ..., "error": ..., "statusCode": ...}`."""
    phrase = HTTPStatus(status).phrase
    return PyxError(status, {"message": str(message), "error": phrase, "statusCode": status})


def no_route(request: Request) -> PyxError:
    """Return the 404 that Pyx gives for an unknown path or a wrong method."""
    return http(404, f"There is no route for {request.method} {quoted(request.path)}.")


def response(request: Request, error: Exception) -> Response:
    """Return Pyx's response for any error, and log the error if it is our failure."""
    problems.log(error)
    translated = _translate(error)
    path = f"{request.path}?{request.query}" if request.query else request.path
    body = {**translated.members, "timestamp": clock.timestamp(), "path": path}
    return json_response(body, translated.status).with_headers(problems.headers_for(error))


def _translate(error: Exception) -> PyxError:
    if isinstance(error, PyxError):
        return error
    if isinstance(error, UnknownNamespace):
        return fields(404, [Fault("namespace", str(error))])
    status = problems.status_of(error)
    if status in (HTTPStatus.CONFLICT, HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
        return http(status, error)
    if isinstance(error, InvalidInput):
        return _invalid(error)
    translated = general(status, detail_of(error))
    translated.members |= error.members if isinstance(error, Gone) else {}
    return translated


def _invalid(error: InvalidInput) -> PyxError:
    """Translate invalid input into Pyx's field names. The first fault decides the status."""
    first = error.faults[0]
    if first.code == "syntax" and first.field in ("body", "path"):
        return http(400, error)
    named = [f._replace(field=_FIELDS.get(f.code, (f.field,))[0]) for f in error.faults]
    return fields(_FIELDS.get(first.code, ("", 400))[1], named)
