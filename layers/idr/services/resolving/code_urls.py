"""The permanent URL of an identifier, which is what goes in its code."""

from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import parse_qsl

from idr.domain.identifiers import patterns, url_paths
from idr.domain.identifiers.identifier import Identifier, Pair
from idr.domain.identifiers.scheme import Scheme
from idr.errors import Fault, NotFound, quoted, refuse
from idr.gs1 import attributes, element_strings
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import parse, read


def permanent_url(
    registry: Registry, schemes: SchemeSource, segments: list[str], query: str = ""
) -> str:
    """The URL to print. It must be valid, data attributes and all, but its links may come later."""
    located = parse.parse_path(registry, schemes, segments)
    identifier = located.parsed.identifier
    if located.candidates and located.candidates.faults:
        read.read_levels(registry, located)  # refuses it, unless it is stored already
    elif (
        located.scheme.is_gs1
        and located.parsed.as_sent != identifier
        and not located.scheme.is_audited
    ):
        with suppress(NotFound):
            identifier = read.read_levels(registry, located).identifier  # it may be stored unpadded
    elif not located.scheme.is_gs1:
        identifier = located.parsed.as_sent  # a folded key is printed as it is written
    url = registry.base + url_paths.path(located.scheme, identifier, located.stem)
    parameters = parse_qsl(f"{located.query}&{query}".replace(";", "&"), keep_blank_values=True)
    refuse(_attribute_faults(located.scheme, identifier, parameters))
    return f"{url}?{element_strings.as_query(parameters)}" if parameters else url


def _attribute_faults(
    scheme: Scheme, identifier: Identifier, parameters: list[Pair]
) -> Iterator[Fault]:
    if scheme.is_gs1:
        yield from attributes.faults(identifier.pairs, parameters)
    for name, value in parameters:
        part = scheme.names.get(name)
        # A stored pattern that cannot be run checks nothing.
        with suppress(patterns.PatternError):
            if part and part.type == "D" and not patterns.matches(part.regex, value):
                yield Fault(name, f"{quoted(value)} must match {part.regex}", "attribute")
