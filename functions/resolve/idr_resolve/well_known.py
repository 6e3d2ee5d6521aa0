"""/.well-known/: the resolver's description, under GS1's name and ISO/IEC 18975's; and ARK's.

A brand's files are here too.
"""

from urllib.parse import urlsplit

from idr.domain.links import link_types, vocabulary
from idr.domain.resolution import linksets
from idr.errors import NotFound
from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, cacheable, json_response

from . import brand_hosts

_PATHS = ("/.well-known/resolver", "/.well-known/gs1resolver")
_COUNTRIES = {
    "nameOfList": "ISO 3166-1 alpha-2",
    "url": "https://www.iso.org/iso-3166-country-codes.html",
}


def answer(request: Request, registry: Registry) -> Response:
    """Return the resolver description file, or for /.well-known/ark the path that ARKs follow."""
    if request.path in brand_hosts.APP_LINKS or request.path.startswith(brand_hosts.LOGOS):
        return brand_hosts.file(request, registry)
    if request.path.rstrip("/") == "/.well-known/ark" and registry.schemes.find("ark"):
        root = urlsplit(registry.base).path + "/"  # to which `ark:` may be added
        return Response(200, {"Content-Type": "text/plain; charset=utf-8"}, f"{root}\n".encode())
    if request.path.rstrip("/") not in _PATHS:
        raise NotFound("There is no such route.")
    document = {
        "name": registry.settings.app_name,
        "resolverRoot": registry.base,
        "supportedPrimaryKeys": ["all"],
        "supportedLinkType": _vocabularies(registry),
        "supportedContextValuesExternal": [_COUNTRIES],
        "linkTypeDefaultCanBeLinkset": False,
        "jsonLdContextLocation": linksets.JSON_LD_CONTEXT,
    }
    return cacheable(json_response(document), registry.settings.resolve_cache_seconds)


def _vocabularies(registry: Registry) -> list[dict[str, str]]:
    """List the link type vocabularies, each with its prefix: GS1's, UNTP's and each scheme's."""
    uris = {"gs1": vocabulary.GS1_URI, "untp": vocabulary.UNTP_URI}
    for scheme in registry.schemes.all():
        # GS1's schema allows fewer characters in a prefix than a namespace may have.
        if scheme.namespace.isascii() and scheme.namespace.replace("-", "_").isidentifier():
            uris.setdefault(scheme.namespace, link_types.namespace_uri(scheme, registry.base))
    return [{"namespace": uri, "prefix": f"{prefix}:"} for prefix, uri in uris.items()]
