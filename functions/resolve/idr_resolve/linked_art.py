"""/linked-art/ followed by an identifier's path: that identifier in Linked Art."""

from idr.domain.identifiers.identifier import split_path
from idr.domain.records.record import unknown_record
from idr.domain.resolution.linksets import LINKED_ART_TYPE
from idr.domain.resolution.lookup import Moved
from idr.linked_art import serving
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.service import look_up
from idr.web import scan_responses
from idr.web.request import Request
from idr.web.response import Response, cacheable, conditional, json_response


def answer(request: Request, registry: Registry) -> Response:
    """Return a record's Linked Art `Identifier`, or a redirect if the record has moved."""

    def attempt(schemes: SchemeSource) -> Response:
        lookup = look_up(registry, schemes, split_path(request.path)[1:], raw_path=request.path)
        if lookup.rule:
            raise unknown_record(lookup.identifier)
        try:
            record = lookup.levels[0].record
        except Moved as moved:
            return scan_responses.redirect_moved(moved, request, schemes, "/linked-art")
        uri = f"{registry.base}/linked-art{record.identifier.path}"
        return json_response(serving.identifier(lookup.scheme, record, uri), 200, LINKED_ART_TYPE)

    response = registry.schemes.with_cache(attempt)
    return conditional(request, cacheable(response, registry.settings.resolve_cache_seconds))
