"""Builds one operation of the document, from what its route declares and its row in the tables."""

from idr.domain import Document
from idr.models.responses.problems import Problem, Tombstone
from idr.models.responses.public import Linkset
from idr_cli.api_document import schemas
from idr_cli.api_document.operations import Operation

_FAILURES = {
    "400": "The input breaks a rule. `errors` names each field and cause.",
    "401": "The key is missing, unknown, revoked or expired.",
    "403": "The request is outside the key's scope.",
    "404": "Nothing is stored under that name.",
    "409": "The request conflicts with what is stored, such as by making two links the same.",
    "410": "The identifier has been withdrawn.",
    "412": "It has changed since the ETag in If-Match was read, or If-None-Match finds a record.",
    "422": "The Idempotency-Key came before, with another request.",
    "413": "The body is over 1 MB.",
    "503": "The store did not answer, and trying again is safe. Or the resolver is read-only.",
}
_HEADERS = {
    "ETag": "The version, for If-Match or If-None-Match.",
    "Link": "The linkset's URL, and the identifier's own.",
    "Location": "Where to go.",
}
_IDS = {
    "link_id": "A link's `linkId`.",
    "key_id": "A key's `id`, which is not its secret.",
    "import_id": "The `id` of an import, a retarget or an undo.",
    "job_id": "The `id` of a job of any kind.",
}


def describe(declared: Document, operation: Operation, components: schemas.Components) -> Document:
    """Return the OpenAPI operation for a route, and add its models to `components`."""
    statuses = declared["responses"].keys() - {"422"}  # powertools' own, where we answer 400
    described = declared | {
        "operationId": operation.id,
        "tags": [operation.tag] if operation.tag else declared["tags"],
        "parameters": [_parameter(p, operation) for p in declared.get("parameters", ())],
    }
    if operation.description:
        described["description"] = operation.description
    if "requestBody" in declared:
        described["requestBody"] = _body(declared["requestBody"], operation)
        statuses.add("413")
    described["responses"] = {
        status: _failure(status, components, is_public=not declared["security"])
        if status in _FAILURES
        else _success(status, declared["responses"][status]["description"], operation, components)
        for status in sorted(statuses)
    }
    return described


def _parameter(declared: Document, operation: Operation) -> Document:
    """Describe a parameter, with an example only if the row gives one.

    Swagger UI sends every example that it finds.
    """
    name, schema = declared["name"], schemas.never_null(declared["schema"])
    dropped = ("title", "description", "examples")
    parameter = declared | {"schema": {k: v for k, v in schema.items() if k not in dropped}}
    if name in _IDS:
        parameter["description"] = _IDS[name]
    if name in operation.parameters:
        parameter["example"] = operation.parameters[name]
    return parameter


def _body(declared: Document, operation: Operation) -> Document:
    schema = schemas.tidy(schemas.never_null(declared["content"]["application/json"]["schema"]))
    example = {} if operation.body is None else {"example": operation.body}
    return declared | {"content": {"application/json": {"schema": schema, **example}}}


def _failure(status: str, components: schemas.Components, *, is_public: bool) -> Document:
    schema = components.schema_for(Tombstone if status == "410" else Problem)
    page = {"text/html": {"schema": components.schema_for(str)}} if is_public else {}
    content = {"application/problem+json": {"schema": schema}, **page}
    return {"description": _FAILURES[status], "content": content}


def _success(
    status: str, about: str, operation: Operation, components: schemas.Components
) -> Document:
    response, headers = operation.response, operation.headers
    if status == "300":
        response, headers = {"application/linkset+json": Linkset, "text/html": str}, ("Link",)
    elif status in ("302", "303", "307"):
        response, headers = None, ("Location",)
    elif status == "202" and operation.later:
        response, headers = operation.later, ()
    elif status in ("204", "304"):
        response = None
    if not isinstance(response, dict):
        response = {"application/json": response} if response else {}
    members = {
        "description": about,
        "headers": {h: {"description": _HEADERS[h], "schema": {"type": "string"}} for h in headers},
        "content": {media: {"schema": components.schema_for(t)} for media, t in response.items()},
        "links": {
            to: {"operationId": to, "parameters": {name: f"$response.body#{pointer}"}}
            for to, (name, pointer) in operation.links.items()
        },
    }
    return {name: value for name, value in members.items() if value}
