"""The URL that goes in a code: its short or long form, and whether its host will last."""

import re
from collections.abc import Callable
from urllib.parse import urlsplit

from idr import routes
from idr.domain import Identifier, Scheme, brands
from idr.domain.identifiers.identifier import split_path, url_segment
from idr.domain.identifiers.url_paths import permanent_path
from idr.domain.runs.run import Run
from idr.errors import InvalidInput, NotFound
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import code_urls, parse

_ADVICE = "Set DomainName on the stack, or RESOLVER_DOMAIN, before you print."
_UNSUITABLE_HOSTS = {
    r"127(\.\d+){3}|::1|(.*\.)?localhost": "which only this machine can reach",
    r"[\d.]+|.*:.*": "which is a machine's number and not a name that you can keep",
    r"[^.]*|.*\.(local|internal|lan|home\.arpa|test)": "which only your own network can reach",
    r".*\.(execute-api|lambda-url)\..*|.*\.cloudfront\.net": (
        "which AWS gave to this stack, and which goes when the stack does"
    ),
}


def warnings(base: str) -> list[str]:
    """Return one warning if codes on this base URL may not last, and otherwise none."""
    host = (urlsplit(base).hostname or "").removesuffix(".")
    reasons = [why for pattern, why in _UNSUITABLE_HOSTS.items() if re.fullmatch(pattern, host)]
    reasons += [] if base.startswith("https://") else ["which is not HTTPS"]
    return [f"Codes will name {base}, {reason}. {_ADVICE}" for reason in reasons[:1]]


def short_or_long(registry: Registry, schemes: SchemeSource, path: str, *, is_short: bool) -> str:
    """Return the path without the default namespace (`/01/...`), or with it (`/gs1/01/...`).

    The path is returned as it is if its other form would not name the same identifier.
    """
    stem = "/" + url_segment(registry.settings.default_namespace)
    if is_short and not path.startswith(stem + "/"):
        return path
    other = path.removeprefix(stem) if is_short else stem + path
    identifier = _identifier_at(registry, schemes, other)
    return other if identifier and identifier == _identifier_at(registry, schemes, path) else path


def _identifier_at(registry: Registry, schemes: SchemeSource, path: str) -> Identifier | None:
    """Return the identifier that a scan of this path would name, if any."""
    segments = split_path(path)
    if routes.is_taken(segments[0]):
        return None
    try:
        return parse.parse_path(registry, schemes, segments).parsed.identifier
    except (InvalidInput, NotFound):
        return None


def of_run(
    registry: Registry, scheme: Scheme, run: Run, base: str, *, is_short: bool = True
) -> Callable[[str], str]:
    """Return a function that gives the URL for a serial of the run. It parses nothing itself."""
    path = permanent_path(scheme, run.code(1))
    if is_short:
        path = short_or_long(registry, registry.schemes.find, path, is_short=True)
    start = brands.root(base, scheme, run.product) + path.removesuffix(run.serial(1))
    query = code_urls.with_attributes("", run.attributes.items())
    return lambda serial: start + serial + query
