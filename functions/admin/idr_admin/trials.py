"""Routes under /admin/trials, which try out a scan, a pattern or a name, and change nothing."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr import limits
from idr.domain.identifiers import patterns
from idr.domain.identifiers.identifier import join_path
from idr.errors import InvalidInput
from idr.services.resolving import explain, parse, typed_input
from idr.web.authenticated import Reply, answers, reply

from . import record_views
from .api import api

_TAGS = ["Trials"]


@api.get(
    "/admin/trials/scan",
    summary="See which link a scan gets, and why",
    tags=_TAGS,
    responses=answers({200: "`status`, `location`, `links` and `reasons`."}, 404),
)
def try_scan(
    path: Annotated[str, Query(description="A path, a URL, an element string or printed digits.")],
    link_type: Annotated[str, Query(alias="linkType")] = "",
    language: Annotated[str, Query(description="As in Accept-Language.")] = "",
    accept: Annotated[str, Query(description="As in Accept.")] = "",
    context: str = "",
    role: Annotated[str, Query(alias="accessRole")] = "",
) -> Reply:
    scan = explain.Scan(path, link_type, language, accept, context, role)
    return reply(explain.explain(api.registry, api.caller, scan))


@api.get(
    "/admin/trials/pattern",
    summary="Try a value against a pattern, on the resolver's own engine",
    tags=_TAGS,
    responses=answers({200: "`matches`."}),
)
def try_pattern(
    regex: Annotated[str, Query(min_length=1, max_length=limits.PATTERN_CHARACTERS)],
    value: Annotated[str, Query(max_length=limits.VALUE_BYTES)] = "",
) -> Reply:
    try:
        return reply({"matches": patterns.matches(regex, value)})
    except patterns.PatternError as error:
        raise InvalidInput.at("regex", str(error)) from None


@api.get(
    "/admin/trials/name",
    summary="Read a URL, a path or a barcode's text as the name of a record",
    tags=_TAGS,
    responses=answers({200: "The members that name the record, and the `target` of a scan."}, 404),
)
def try_name(path: Annotated[str, Query(examples=["/01/09521234000013/10/L2407"])]) -> Reply:
    schemes = api.registry.schemes.find
    segments, query = typed_input.to_path(api.registry, schemes, path)
    parsed_path = parse.parse_path(api.registry, schemes, segments)
    api.caller.require_namespace(parsed_path.scheme.namespace)
    target = join_path(segments) + f"?{query}" * bool(query)
    return reply(
        record_views.name_of(parsed_path.parsed.as_sent, parsed_path.scheme) | {"target": target}
    )
