"""The rules that a scheme's `standard` adds to its patterns. Ask for them as `scheme.standard`."""

from collections.abc import Callable, Container
from typing import NamedTuple

from idr.domain.identifiers.identifier import Identifier
from idr.gs1 import syntax as gs1


class Standard(NamedTuple):
    """What a standard does to identifiers. The defaults do nothing, and find no problem."""

    usual_link_type: str = "describedby"
    # Given an `ai` and a key, the key at its full length.
    pad: Callable[[str, str], str] = lambda _, key: key
    # Given a path's segments and the scheme's names, the segments and query that it compresses.
    expand: Callable[[list[str], Container[str]], tuple[list[str], str] | None] = lambda *_: None
    # The levels that a scan reads, if they are not simply the identifier's prefixes.
    levels: Callable[[Identifier], list[Identifier]] | None = None
    # Each of these says what is wrong with a value, a path's order, a scan or a new record.
    value_problem: Callable[[str, str], str] = lambda *_: ""
    order_problem: Callable[[Identifier], str] = lambda _: ""
    request_problem: Callable[[Identifier], str] = lambda _: ""
    registration_problem: Callable[[Identifier], str] = lambda _: ""


def _expand_gs1(segments: list[str], names: Container[str]) -> tuple[list[str], str] | None:
    if len(segments) not in (1, 3) or segments[-1] in names:
        return None
    from idr.gs1 import expansion  # few scans are compressed

    return expansion.expand(segments)


NO_STANDARD = Standard()
GS1 = Standard(
    usual_link_type="gs1:pip",
    pad=gs1.pad,
    expand=_expand_gs1,
    levels=gs1.levels,
    value_problem=gs1.value_problem,
    order_problem=gs1.order_problem,
    request_problem=gs1.request_problem,
    registration_problem=gs1.registration_problem,
)
