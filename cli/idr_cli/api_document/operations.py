"""The type of a row in the tables of `authenticated` and `public`."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Operation(NamedTuple):
    """What the document says of a route, beyond what powertools can tell."""

    id: str
    # The type of a success in JSON, or a type for each media type. `bytes` is a file.
    response: object = None
    parameters: Mapping[str, object] = _NOTHING  # the example's parameters
    body: Mapping[str, object] | None = None  # and its body
    headers: tuple[str, ...] = ()  # of a success
    # By operation, the parameter that it takes from this response, and a JSON Pointer to it.
    links: Mapping[str, tuple[str, str]] = _NOTHING
    tag: str = ""  # in place of the route's own
    description: str = ""
    later: object = None  # the type of a 202, if the other successes have another


def links_to(parameter: str, pointer: str, *operations: str) -> dict[str, tuple[str, str]]:
    """Return `Operation.links` that pass the response's value at `pointer` to these operations."""
    return dict.fromkeys(operations, (parameter, pointer))
