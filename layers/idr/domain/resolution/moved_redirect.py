"""Where a request for a moved identifier goes on to."""

from idr.domain import brands
from idr.domain.identifiers import url_paths
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.resolution.lookup import Moved


def url_after_move(moved: Moved, scheme: Scheme | None, under: str = "") -> str:
    """Return the URL to redirect to, on the host of the destination's brand if it has one.

    `under` is a route that stands before the identifier's path, such as "/linked-art".
    """
    root = brands.root(moved.lookup.base, scheme, moved.destination)
    return root + under + path_after_move(moved, scheme)


def path_after_move(moved: Moved, scheme: Scheme | None) -> str:
    """Return the path to redirect to, with those of the scan's qualifiers that can go there too.

    `scheme` is the destination's. A scan of a lot whose product has moved goes to the same lot of
    the new product.
    """
    lookup, destination = moved.lookup, moved.destination
    if not (scheme and scheme.part(destination.ai)):
        return destination.path
    onward = identifier_after_move(moved, scheme)
    if not lookup.stem and scheme.namespace == lookup.scheme.namespace:
        return url_paths.path(scheme, onward, "")
    return url_paths.permanent_path(scheme, onward)


def identifier_after_move(moved: Moved, scheme: Scheme) -> Identifier:
    """Return the identifier that a scan goes on to. `scheme` is the destination's."""
    lookup, destination = moved.lookup, moved.destination
    if not (key_type := scheme.part(destination.ai)):
        return destination
    fixed = (*moved.level.record.identifier.qualifiers, *destination.qualifiers)
    taken = {code for ai, _ in fixed for code in lookup.scheme.codes(ai)}
    pairs = [pair for pair in lookup.identifier.qualifiers if pair[0] not in taken]
    if (scheme.namespace, key_type.ai) != (lookup.identifier.namespace, lookup.identifier.ai):
        pairs = [pair for pair in pairs if scheme.qualifier(key_type, pair[0])]
    pairs = [*destination.qualifiers, *pairs]
    if scheme.is_gs1:
        order = {name: place for place, name in enumerate(key_type.qualifiers)}
        pairs.sort(key=lambda pair: order.get(pair[0], 0))
    suffix = moved.level.suffix if key_type.passes_suffix else ""
    return destination._replace(key=destination.key + suffix, qualifiers=tuple(pairs))
