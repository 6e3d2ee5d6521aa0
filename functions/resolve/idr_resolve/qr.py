"""/qr/ followed by an identifier's path: a QR code of its permanent URL."""

import re

from idr.domain import negotiation
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import targets
from idr.labels import one_code
from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, cacheable, conditional


def answer(request: Request, registry: Registry) -> Response:
    """Draw the code. Query parameters that are not drawing options become part of its URL."""
    segments = split_path(request.path)[1:]
    items = re.split("[&;]", request.query)
    query = "&".join(item for item in items if item.partition("=")[0] not in one_code.PARAMETERS)
    options = {name: request.parameter(name) for name in one_code.PARAMETERS}
    url = registry.schemes.with_cache(
        lambda source: one_code.url(registry, source, segments, query, options)
    )
    kind = request.parameter("format") or max(
        one_code.SCREEN_TYPES,
        key=lambda k: negotiation.media_weight(request.accept, one_code.SCREEN_TYPES[k]),
    )
    image = one_code.draw(url, kind, options)
    headers = {"Content-Type": one_code.MEDIA_TYPES[kind], "Vary": "Accept"}
    response = Response(200, headers | {"Link": f'<{targets.to_uri(url)}>; rel="describes"'}, image)
    return conditional(request, cacheable(response, registry.settings.resolve_cache_seconds))
