"""Routes under /identifiers, which create, read and delete schemes."""

from collections.abc import Callable
from typing import Any

from idr import entry
from idr.models.schemes import NewScheme
from idr.services import schemes
from idr.services.maintenance.fold_migration import TooManyKeys
from idr.web.authenticated import KeyedApi, Reply, answers, reply
from idr.web.parameters import IfMatch
from idr.web.request import Event

api = KeyedApi()

_TAGS = ["Identifiers"]
_SAVED = answers(
    {
        201: "The scheme was created.",
        200: "It was overwritten. Any `warnings` say what that means for stored records.",
        202: "Its folding changes for very many keys. Follow the job, which will save it.",
    },
    412,
)


@api.post("/identifiers", summary="Create or overwrite a scheme", tags=_TAGS, responses=_SAVED)
def save_scheme(scheme: NewScheme, if_match: IfMatch = None) -> Reply:
    return _saved(lambda: schemes.put(api.registry, api.caller, scheme, if_match=if_match))


@api.post(
    "/identifiers/built-in/<name>",
    summary="Install a built-in scheme: gs1, museum or ark",
    tags=_TAGS,
    responses=_SAVED | answers({}, 404),
)
def install_scheme(name: str, namespace: str | None = None, if_match: IfMatch = None) -> Reply:
    return _saved(
        lambda: schemes.put_built_in(api.registry, api.caller, name, namespace or None, if_match)
    )


@api.get(
    "/identifiers",
    summary="Read one scheme, or list them all",
    tags=_TAGS,
    responses=answers({200: "The scheme, or an array of schemes."}, 404),
)
def read_schemes(namespace: str | None = None) -> Reply:
    if namespace is None:
        return reply([schemes.view(s) for s in schemes.visible(api.registry, api.caller)])
    scheme = schemes.read(api.registry, api.caller, namespace)
    return reply(schemes.view(scheme), headers={"ETag": schemes.etag(scheme)})


@api.delete(
    "/identifiers",
    summary="Delete a scheme",
    tags=_TAGS,
    responses=answers({204: "The scheme is gone. Its records stay."}, 404, 412),
)
def delete_scheme(namespace: str, if_match: IfMatch = None) -> Reply:
    schemes.delete(api.registry, api.caller, namespace, if_match)
    return reply(None, 204)


def _saved(save: Callable[[], schemes.Saved]) -> Reply:
    try:
        saved = save()
    except TooManyKeys as unfinished:
        from idr.refolding import service as refolding

        return reply(refolding.start(api.registry, api.caller, unfinished), 202)
    answer = schemes.view(saved.scheme) | ({"warnings": saved.warnings} if saved.warnings else {})
    return reply(answer, 201 if saved.is_new else 200, {"ETag": schemes.etag(saved.scheme)})


def handle(event: Event, context: object) -> dict[str, Any]:
    """Answer a gateway event for a path under /identifiers."""
    return entry.run(event, context, "identifiers", api.answer)
