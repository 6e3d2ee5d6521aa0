"""Routes under /identifiers."""

from typing import Annotated, Any

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.core.schemes import Scheme
from idr.models.schemes import NewScheme
from idr.services import schemes
from idr.web import entry
from idr.web.keyed import KeyedApi, Reply, answers, reply
from idr.web.request import Event

api = KeyedApi(root_only=lambda request: request.method not in ("GET", "HEAD"))

_TAGS = ["Identifiers"]
_SAVED = answers({201: "The scheme was created.", 200: "The scheme was overwritten."})


@api.post("/identifiers", summary="Create or overwrite a scheme", tags=_TAGS, responses=_SAVED)
def save_scheme(scheme: NewScheme) -> Reply:
    return _saved(*schemes.save(api.registry, api.caller, scheme))


@api.post(
    "/identifiers/built-in/<name>",
    summary="Install a built-in scheme: gs1 or museum",
    tags=_TAGS,
    responses=_SAVED | answers({}, 404),
)
def install_scheme(name: str, namespace: Annotated[str | None, Query()] = None) -> Reply:
    return _saved(*schemes.install(api.registry, api.caller, name, namespace or None))


@api.get(
    "/identifiers",
    summary="Read one scheme, or list them all",
    tags=_TAGS,
    responses=answers({200: "The scheme, or an array of schemes."}, 404),
)
def read_schemes(namespace: Annotated[str | None, Query()] = None) -> Reply:
    if namespace is None:
        return reply([schemes.view(s) for s in schemes.visible(api.registry, api.caller)])
    return reply(schemes.view(schemes.read(api.registry, api.caller, namespace)))


@api.delete(
    "/identifiers",
    summary="Delete a scheme",
    tags=_TAGS,
    responses=answers({204: "The scheme is gone. Its records stay."}, 404),
)
def delete_scheme(namespace: Annotated[str, Query()]) -> Reply:
    schemes.delete(api.registry, api.caller, namespace)
    return reply(None, 204)


def _saved(scheme: Scheme, is_new: bool) -> Reply:
    return reply(schemes.view(scheme), 201 if is_new else 200)


def handle(event: Event, context: object) -> dict[str, Any]:
    return entry.run(event, context, "identifiers", api.answer)
