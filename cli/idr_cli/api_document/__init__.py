"""Builds the OpenAPI document.

powertools describes what each authenticated route takes. The tables in `authenticated` and `public`
add what it cannot know: names, responses and examples. A new route needs a row in one of them.
`describe` joins a route to its row, and `schemas` adapts pydantic's schemas.
"""

import json
from collections.abc import Iterable

from idr import __version__
from idr.domain import Document
from idr.web.authenticated import KeyedApi
from idr_cli.api_document import authenticated, public, schemas
from idr_cli.api_document.describe import describe
from idr_cli.api_document.operations import Operation

_DESCRIPTION = (
    "Define identifier schemes, register links, and resolve identifiers.\n\n"
    "The examples work on `idr serve --demo`, from top to bottom. "
    "An id in a path comes from an earlier answer, whose links name it."
)
_ORDER = [*public.OPERATIONS, *authenticated.OPERATIONS]


def document(apis: Iterable[KeyedApi]) -> Document:
    """Return the OpenAPI document for the public routes and the routes of these APIs."""
    components = schemas.Components()
    routes = {route: public.declared(route) | {"security": []} for route in public.OPERATIONS}
    for api in apis:
        routes |= _declared_routes(api, components)
    tables = public.OPERATIONS | authenticated.OPERATIONS
    paths: Document = {}
    for route in sorted(routes, key=_position):
        method, path = route.split()
        # A route that the tables lack is still listed. It is a test that refuses it.
        operation = tables.get(route) or Operation(routes[route]["operationId"])
        paths.setdefault(path, {})[method.lower()] = describe(routes[route], operation, components)
    tags = (tag for methods in paths.values() for o in methods.values() for tag in o["tags"])
    return {
        "openapi": "3.1.0",
        "info": {"title": "serverless-idr", "version": __version__, "description": _DESCRIPTION},
        "servers": [{"url": "/"}],  # a resolver gives its own
        "tags": [{"name": tag} for tag in dict.fromkeys(tags)],
        "paths": paths,
        "components": {
            "schemas": components.by_name(),
            "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
        },
    }


def _declared_routes(api: KeyedApi, components: schemas.Components) -> dict[str, Document]:
    """Return powertools' description of each route, by `METHOD /path`, and collect its models."""
    generated = json.loads(api.get_openapi_json_schema())
    models = generated["components"]["schemas"]
    components.add({k: v for k, v in models.items() if not k.endswith("ValidationError")})
    return {
        f"{method.upper()} {path}": {"tags": [], **operation, "security": [{"bearer": []}]}
        for path, operations in generated["paths"].items()
        for method, operation in operations.items()
    }


def _position(route: str) -> int:
    """Return a route's place in the tables. One that they lack comes last."""
    return _ORDER.index(route) if route in _ORDER else len(_ORDER)


def public_paths() -> Document:
    """Return the document's `paths` for the routes that need no API key."""
    return dict(document(apis=())["paths"])
