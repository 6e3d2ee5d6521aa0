"""Pyx's routes that need no API key: health, discovery, the vocabulary and scans."""

from idr.domain import Document
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import link_types, vocabulary
from idr.errors import quoted
from idr.pyx import errors, scans
from idr.pyx.versions import Version
from idr.registry import Registry
from idr.web.request import Request
from idr.web.response import Response, conditional, json_response

_UNTP_SPECIFICATION = "https://untp.unece.org/docs/specification/IdentityResolver"


def answer(version: Version, request: Request, registry: Registry) -> Response:
    """Answer a public request, whose base path has been taken off."""
    if request.method not in ("GET", "HEAD"):
        raise errors.no_route(request)
    base = registry.base + version.base_path
    match split_path(request.path):
        case ["health-check"]:
            document: Document = {"status": "OK"}
        case [".well-known", "resolver"]:
            document = _description(version, registry, base)
        case ["voc"] if request.parameter("show").lower() != "linktypes":
            return Response(302, {"Location": _profile(base)})
        case ["voc"]:
            document = _link_types(version, request.parameter("prefix"))
        case ["voc", key]:
            document = _link_type(version, key)
        case [_, _, _, *_] as segments:
            return scans.answer(version, request, registry, segments)
        case _:
            raise errors.no_route(request)
    return conditional(request, json_response(document))


def _description(version: Version, registry: Registry, base: str) -> Document:
    """Return a version's /.well-known/resolver document."""
    if version.has_vocabularies:
        supported = [
            ("http://gs1.org/voc/", "gs1:", _profile(base)),
            (vocabulary.UNTP_URI, "untp:", _profile(base)),
        ]
    else:
        supported = [
            (
                scheme.namespace_uri or link_types.namespace_uri(scheme, base),
                scheme.namespace + ":",
                scheme.document.get("namespaceProfile") or _profile(base),
            )
            for scheme in registry.schemes.all()
        ]
        if "untp" in version.link_prefixes:
            untp = "https://test.uncefact.org/untp/linkType#"
            supported.append((untp, "untp:", _UNTP_SPECIFICATION))
    names = ("namespace", "prefix", "profile")
    return {
        "name": registry.settings.app_name,
        "resolverRoot": base,
        "supportedLinkType": [dict(zip(names, entry, strict=True)) for entry in supported],
        "supportedPrimaryKeys": ["all"],
    }


def _link_types(version: Version, prefix: str) -> Document:
    if not version.has_vocabularies:
        return _without_prefixes(version)
    return {name: keys for name, keys in _by_prefix().items() if prefix in ("", name)}


def _link_type(version: Version, key: str) -> Document:
    if entry := _without_prefixes(version).get(key):
        return entry
    raise errors.general(400, f"{quoted(key)} is not a link type.")


def _without_prefixes(version: Version) -> dict[str, dict[str, str]]:
    """Return a version's link types as one table. Where two share a key, UNTP's wins."""
    by_prefix = _by_prefix()
    return by_prefix["gs1"] | (by_prefix["untp"] if "untp" in version.link_prefixes else {})


def _by_prefix() -> dict[str, dict[str, dict[str, str]]]:
    """Return the link types that Pyx lists, by prefix.

    GS1's later additions are left out, so that `dpp` still means UNTP's where the two vocabularies
    are shown as one.
    """
    by_prefix = vocabulary.by_prefix()
    for key in vocabulary.GS1_ADDITIONS:
        del by_prefix["gs1"][key]
    return by_prefix


def _profile(base: str) -> str:
    return f"{base}/voc/?show=linktypes"
