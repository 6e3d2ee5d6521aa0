"""A brand's own host: its logo and app-link files, and the codes that are not its own."""

import binascii
from contextlib import suppress

from idr.domain import brands
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import targets
from idr.errors import InvalidInput, NotFound, StorageError
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.parse import parse_path
from idr.web import hosts
from idr.web.request import Request
from idr.web.response import Response, cacheable, conditional, json_response

APP_LINKS = {
    "/.well-known/apple-app-site-association": "apple",
    "/.well-known/assetlinks.json": "android",
}
LOGOS = "/.well-known/logos/"

_FILE_SECONDS = 300


def sent_on(request: Request, registry: Registry, host: str) -> Response | None:
    """Return a redirect to the main host, if this host is a brand's and the code is not."""

    def is_anothers(schemes: SchemeSource) -> bool:
        path = parse_path(registry, schemes, split_path(request.path))
        own = brands.of(path.scheme, path.parsed.identifier)
        if own and own.host == host:
            return False
        return bool(brands.at_host(path.scheme, host) or registry.brands.cached(host))

    # In any doubt the scan is answered here, since every host answers every code.
    with suppress(InvalidInput, NotFound, StorageError):
        if registry.schemes.with_cache(is_anothers):
            url = targets.with_query(targets.to_uri(registry.base + request.path), request.query)
            return cacheable(
                Response(307, {"Location": url}), registry.settings.resolve_cache_seconds
            )
    return None


def file(request: Request, registry: Registry) -> Response:
    """Return a brand's logo, which any host serves, or an app-link file of the request's host."""
    is_logo = request.path.startswith(LOGOS)
    host = request.path.removeprefix(LOGOS) if is_logo else hosts.other_host(request, registry)
    brand = registry.brands.find(host)
    content = brand and (brand["logo"] if is_logo else brand["appLinks"][APP_LINKS[request.path]])
    if not content:
        raise NotFound("There is no such route.")
    if is_logo:
        media_type, _, data = content.removeprefix("data:").partition(";base64,")
        response = Response(200, {"Content-Type": media_type}, binascii.a2b_base64(data))
    else:
        response = json_response(content)
    return conditional(request, cacheable(response, _FILE_SECONDS))
