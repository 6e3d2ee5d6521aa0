"""The resolve function's operations. It routes by hand, so what they take is written here too."""

import re
from typing import Any, NamedTuple

from idr.domain import Document
from idr.domain.resolution import linksets
from idr.models.linked_art import StandaloneIdentifier
from idr.models.responses.public import (
    Health,
    JsonLdLinkset,
    Linkset,
    LinkType,
    ResolverDescription,
)
from idr_cli.api_document.operations import Operation


class _Route(NamedTuple):
    summary: str
    statuses: dict[str, str]
    parameters: list[Document]
    operation: Operation


def _parameter(name: str, about: str, where: str = "query", **schema: object) -> Document:
    described = {"name": name, "in": where, "description": about}
    return described | {"required": where == "path", "schema": {"type": "string", **schema}}


_IN_PATH = {
    "namespace": "Of the scheme.",
    "keyType": "An ai or a shortcode.",
    "key": "A slash in it is percent-encoded.",
    "qualifier": "An ai or a shortcode. More qualifiers may follow, in the scheme's order.",
    "value": "The qualifier's.",
    "name": "With or without its prefix.",
}
_IF_NONE_MATCH = _parameter("if-none-match", "The ETag, as it was last read.", "header")
_SCAN_PARAMETERS = [
    _parameter("linkType", "A link type, or `linkset` for all links."),
    _parameter("language", "Overrides Accept-Language."),
    _parameter("context", "Prefers links with this context."),
    _parameter("accessRole", "Leaves out links that are for other roles."),
    _parameter("accept-language", "Prefers links in these languages.", "header"),
    _IF_NONE_MATCH,
]
_QR_PARAMETERS = [
    _parameter("format", "By default, as Accept asks.", enum=["svg", "png", "eps"]),
    _parameter("scale", "Pixels for each module.", type="integer", minimum=1, maximum=40),
    _parameter("symbology", "By default, `qr`.", enum=["qr", "datamatrix"]),
    _parameter("moduleSize", "In millimetres.", type="number", minimum=0.1, maximum=5),
    _parameter("quietZone", "In modules.", type="integer", minimum=0, maximum=20),
    _parameter("errorCorrection", "For a QR code only.", enum=["L", "M", "Q", "H"]),
    _parameter("short", "Whether the URL leaves the default namespace out.", type="boolean"),
    _parameter("17", "An expiry date. Like any data attribute, it is checked, and kept."),
    _IF_NONE_MATCH,
]

_UNCHANGED = {"304": "It has not changed."}
_SCAN_STATUSES = _UNCHANGED | {
    "200": "The linkset, if it was asked for.",
    "300": "Several links of the requested type are tied.",
    "302": "As 307, where the scheme's `redirectStatus` says so.",
    "303": "As 307, where the scheme's `redirectStatus` says so.",
    "307": "`Location` is the chosen link, or the identifier that this one has moved to.",
    "410": "",
}
_LINKSETS = {
    linksets.JSON_TYPE: Linkset,
    "application/json": Linkset,
    "application/ld+json": JsonLdLinkset,
    linksets.TEXT_TYPE: str,
    "text/html": str,
    "text/plain": str,  # an ARK's `?info`
}
# The last is never sent. It is the one type that openapi-python-client reads as a file.
_IMAGES = ("image/svg+xml", "image/png", "application/postscript", "application/octet-stream")

_SHORT = {"keyType": "01", "key": "09521234000013"}
_COFFEE = {"namespace": "gs1", **_SHORT}
_LOT = {"qualifier": "10", "value": "L2407"}
_BOWL = {"namespace": "museum", "keyType": "accession", "key": "1997/12a"}
_IDENTIFIER = "/{namespace}/{keyType}/{key}"


def _scan(operation_id: str, summary: str, parameters: dict[str, str]) -> _Route:
    # Swagger UI would follow a redirect, and may not leave this host.
    example = parameters | {"linkType": "linkset"}
    operation = Operation(operation_id, _LINKSETS, example, headers=("ETag", "Link"))
    return _Route(summary, _SCAN_STATUSES, _SCAN_PARAMETERS, operation)


def _plain(summary: str, success: str, operation: Operation, *failures: str) -> _Route:
    return _Route(summary, {"200": success} | dict.fromkeys(failures, ""), [], operation)


_ROUTES = {
    _IDENTIFIER: _scan("resolve", "Resolve an identifier", _COFFEE),
    _IDENTIFIER + "/{qualifier}/{value}": _scan(
        "resolveQualified", "Resolve with qualifiers", _COFFEE | _LOT
    ),
    "/{keyType}/{key}": _scan("resolveShort", "Resolve in the default namespace", _SHORT),
    "/{keyType}/{key}/{qualifier}/{value}": _scan(
        "resolveShortQualified", "Resolve with qualifiers, in the default namespace", _SHORT | _LOT
    ),
    "/linked-art" + _IDENTIFIER: _Route(
        "Read a Linked Art Identifier",
        _UNCHANGED | {"200": "JSON-LD.", "307": "The identifier has moved."},
        [_IF_NONE_MATCH],
        Operation(
            "readLinkedArt",
            {linksets.LINKED_ART_TYPE: StandaloneIdentifier},
            _BOWL,
            headers=("ETag",),
        ),
    ),
    "/qr" + _IDENTIFIER: _Route(
        "Draw a QR code or a Data Matrix",
        _UNCHANGED | {"200": "The image."},
        _QR_PARAMETERS,
        Operation("drawCode", dict.fromkeys(_IMAGES, bytes), _COFFEE, headers=("ETag",)),
    ),
    "/voc": _plain(
        "List link types",
        "An array of link types.",
        Operation("listLinkTypes", {"application/json": list[LinkType], "text/html": str}),
    ),
    "/voc/{name}": _plain(
        "Read a link type",
        "The link type.",
        Operation(
            "readLinkType", {"application/json": LinkType, "text/html": str}, {"name": "pip"}
        ),
    ),
    "/.well-known/resolver": _plain(
        "Describe the resolver",
        "The description file.",
        Operation("describeResolver", ResolverDescription),
    ),
    "/.well-known/gs1resolver": _plain(
        "The same, for GS1",
        "The description file.",
        Operation("describeGs1Resolver", ResolverDescription),
    ),
    "/.well-known/ark": _plain(
        "Say where ARKs are resolved, if the ark scheme is installed",
        "The path to which `ark:` may be added.",
        Operation("describeArkResolver", {"text/plain": str}),
        "404",
    ),
    "/robots.txt": _plain(
        "Read the rules for crawlers", "RFC 9309.", Operation("readRobots", {"text/plain": str})
    ),
    "/api-docs-json": _plain(
        "Read this document", "OpenAPI 3.1.", Operation("readOpenapi", dict[str, Any])
    ),
    "/health-check": _Route(
        "Check that the function runs",
        {"200": "It does.", "400": ""},
        [_parameter("store", "Read the store too, within two seconds.", type="boolean")],
        Operation("checkHealth", Health),
    ),
}
OPERATIONS = {f"GET {path}": route.operation for path, route in _ROUTES.items()}


def declared(route: str) -> Document:
    """Describe a public route, such as `GET /voc`, in the form that powertools gives the others."""
    path = route.removeprefix("GET ")
    summary, statuses, parameters, _ = _ROUTES[path]
    in_path = [_parameter(name, _IN_PATH[name], "path") for name in re.findall(r"{(\w+)}", path)]
    statuses = statuses | dict.fromkeys(("400", "404", "503") if in_path else ("503",), "")
    return {
        "tags": ["Resolution"],
        "summary": summary,
        "parameters": in_path + parameters,
        "responses": {status: {"description": about} for status, about in statuses.items()},
    }
