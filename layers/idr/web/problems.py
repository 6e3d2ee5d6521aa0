"""Turning an error into a response: an RFC 9457 problem document, or a page for a browser."""

from http import HTTPStatus

from idr import errors, observability
from idr.domain import Document
from idr.domain.resolution.linksets import linkset_link
from idr.domain.resolution.lookup import Withdrawn
from idr.web.request import Request
from idr.web.response import Headers, Response, json_response

_STATUSES: dict[type[Exception], int] = {
    errors.TooLarge: 413,
    errors.ReusedKey: 422,
    errors.InvalidInput: 400,
    errors.Unauthorized: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.MethodNotAllowed: 405,
    errors.Gone: 410,
    errors.Conflict: 409,
    errors.PreconditionFailed: 412,
    errors.StorageError: 503,
}
_MAX_FAULTS = 1000


def status_of(error: Exception) -> int:
    """Return the HTTP status for an error, which is 500 for one that we do not expect."""
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 500)


def headers_for(error: Exception) -> Headers:
    """Return the headers that go with an error's status, such as `Allow` with 405."""
    if isinstance(error, errors.Unauthorized):
        return {"WWW-Authenticate": "Bearer"}
    if isinstance(error, Withdrawn):
        return {"Link": linkset_link(error.lookup.anchor(), "linkset")}
    if isinstance(error, errors.MethodNotAllowed):
        return {"Allow": error.allowed}
    if isinstance(error, errors.DamagedObject | errors.ReadOnly):
        return {}
    if isinstance(error, errors.StorageError):
        return {"Retry-After": "2"}
    return {}


def log(error: Exception) -> None:
    """Log a storage failure or an unexpected error. A caller's own mistakes are not logged."""
    if isinstance(error, errors.StorageError):
        observability.logger.error(str(error))
    elif not isinstance(error, errors.IdrError):
        observability.logger.exception("Unexpected error")


def field_errors(faults: tuple[errors.Fault, ...]) -> list[Document]:
    """Return the `errors` member of a response: each fault's field and message, up to a limit."""
    return [{"field": fault.field, "message": fault.message} for fault in faults[:_MAX_FAULTS]]


def problem(request: Request, error: Exception) -> Response:
    """Return the response for an error: a page for a browser, and otherwise a problem document."""
    status = status_of(error)
    headers = headers_for(error)
    if request.is_from_a_browser:
        from idr.web import pages, words

        language = words.PageLanguage.from_request(request)
        return pages.error_page(status, error, language).with_headers(headers)
    document: Document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": errors.detail_of(error),
    }
    if isinstance(error, errors.InvalidInput):
        document["errors"] = field_errors(error.faults)
    if isinstance(error, errors.Gone):
        document |= error.members
    response = json_response(document, status, "application/problem+json")
    return response.with_headers(headers | {"Vary": "Accept"})
