"""The permanent URL of an identifier, which is what goes in its code."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from urllib.parse import parse_qsl

from idr.domain import Identifier, Scheme, brands
from idr.domain.identifiers import patterns, url_paths
from idr.domain.identifiers.identifier import Pair
from idr.errors import Fault, NotFound, quoted, raise_if_any
from idr.gs1 import attributes, element_strings
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import parse, read


def permanent_url(
    registry: Registry, schemes: SchemeSource, segments: list[str], query: str = ""
) -> str:
    """Return the URL to print in an identifier's code.

    The identifier and its data attributes must be valid, but it need not have a record yet.
    """
    path = parse.parse_path(registry, schemes, segments)
    scheme, identifier = path.scheme, path.parsed.identifier
    if path.candidates and path.candidates.faults:
        read.read_levels(registry, path)  # refuses it, unless it is stored already
    elif not scheme.is_gs1:
        identifier = path.parsed.as_sent  # a folded key is printed as it is written
    elif path.parsed.as_sent != identifier and not scheme.is_audited:
        with suppress(NotFound):
            identifier = read.read_levels(registry, path).identifier  # it may be stored unpadded
    url = brands.root(registry.base, scheme, identifier) + url_paths.path(
        scheme, identifier, path.stem
    )
    parameters = parse_qsl(f"{path.query}&{query}".replace(";", "&"), keep_blank_values=True)
    raise_if_any(attribute_faults(scheme, identifier, parameters))
    return with_attributes(url, parameters)


def with_attributes(url: str, attributes: Iterable[Pair]) -> str:
    """Return the URL with these data attributes as its query."""
    return f"{url}?{element_strings.as_query(pairs)}" if (pairs := list(attributes)) else url


def attribute_faults(
    scheme: Scheme, identifier: Identifier, parameters: list[Pair]
) -> Iterator[Fault]:
    """Yield a fault for each data attribute that a code of this identifier may not have."""
    if scheme.is_gs1:
        yield from attributes.faults(identifier.pairs, parameters)
    for name, value in parameters:
        part = scheme.names.get(name)
        # A stored pattern that cannot be run checks nothing.
        with suppress(patterns.PatternError):
            if part and part.type == "D" and not patterns.matches(part.regex, value):
                yield Fault(name, f"{quoted(value)} must match {part.regex}", "attribute")
