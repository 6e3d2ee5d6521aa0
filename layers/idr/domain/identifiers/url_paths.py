"""The paths that identifiers are printed and redirected with."""

from idr.domain.identifiers import ark_keys
from idr.domain.identifiers.identifier import Identifier, url_segment
from idr.domain.identifiers.scheme import Scheme


def permanent_path(scheme: Scheme, identifier: Identifier) -> str:
    """Return the path to print, which has the namespace in it."""
    return path(scheme, identifier, "/" + url_segment(identifier.namespace))


def listed_path(scheme: Scheme, identifier: Identifier, spelling: str = "") -> str:
    """Return the path that a listing gives: `identifier.path`, or an ARK's own form."""
    part = scheme.part(identifier.ai) if scheme.namespace == identifier.namespace else None
    if not (part and part.is_ark):
        return identifier.path
    return permanent_path(scheme, identifier._replace(key=spelling or identifier.key))


def path(scheme: Scheme, identifier: Identifier, stem: str) -> str:
    """Return the identifier's path after `stem`, which is the namespace or nothing.

    A path-like key keeps its slashes, and an ARK takes its usual form, `/ark:12345/x1`.
    """
    part = scheme.key_type(identifier.ai)
    if part is None or not part.is_path or identifier.qualifiers:
        return stem + identifier.local_path
    segments = identifier.key.split("/")
    steps = identifier.key.lower().replace("%2e", ".").split("/") if part.is_ark else segments
    if not {"", ".", ".."}.isdisjoint(steps):
        return stem + identifier.local_path  # a browser would tidy these away
    key = (
        ark_keys.in_a_path(identifier.key) if part.is_ark else "/".join(map(url_segment, segments))
    )
    if part.is_ark and len(scheme.key_types) == 1:
        return f"/{url_segment(identifier.namespace)}:{key}"
    return f"{stem}/{url_segment(part.ai)}/{key}"
