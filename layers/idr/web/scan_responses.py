"""What all answers to scans share, ours and Pyx's: cache headers, a metric and a scan event."""

from collections.abc import Callable

from idr import observability
from idr.domain import Scheme
from idr.domain.links import targets, validity
from idr.domain.resolution.linksets import JSON_LD_CONTEXT
from idr.domain.resolution.lookup import Level, Lookup, Moved
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.web import scan_events
from idr.web.request import Request
from idr.web.response import Response, cacheable, conditional

CONTEXT_LINK = (
    f'<{JSON_LD_CONTEXT}>; rel="http://www.w3.org/ns/json-ld#context"; type="application/ld+json"'
)
_OUTCOMES = {200: "linkset", 300: "tie", 302: "redirect", 307: "redirect"}
_OUTCOMES |= {400: "invalid", 404: "unknown", 410: "withdrawn", 303: "redirect"}


def answer_and_count(
    request: Request, registry: Registry, attempt: Callable[[SchemeSource], Response]
) -> Response:
    """Answer a scan by calling `attempt`, count its outcome, and add cache headers.

    `attempt` is given cached schemes. If it refuses the scan and one of those proves stale, it is
    called again.
    """
    # Only a real scheme's name becomes a dimension: each new value is a metric to pay for.
    namespace = "(none)"
    status = 500
    event = scan_events.ScanEvent()

    def attempt_and_record(schemes: SchemeSource) -> Response:
        def source(name: str) -> Scheme | None:
            nonlocal namespace
            scheme = schemes(name)
            namespace = name if scheme else "(none)"
            event.scheme = scheme or event.scheme
            return scheme

        return attempt(source)

    try:
        with event:
            response = registry.schemes.with_cache(attempt_and_record)
        status = response.status
    except Exception as error:
        from idr.web import problems

        status = problems.status_of(error)
        raise
    finally:
        _count(request, registry, event, namespace, _OUTCOMES.get(status, "error"))
    response = response.with_headers({"Vary": "Accept, Accept-Language"})
    if "Cache-Control" not in response.headers:
        response = cacheable(response, registry.settings.resolve_cache_seconds)
    return conditional(request, response)


def redirect_moved(
    moved: Moved, request: Request, schemes: SchemeSource, under: str = ""
) -> Response:
    """Redirect to the identifier that a record has moved to, keeping the qualifiers and query.

    `under` is the route that stands before the identifier's path, such as "/linked-art".
    """
    from idr.domain.resolution import moved_redirect

    scan_events.set_moved()
    url = moved_redirect.url_after_move(moved, schemes(moved.destination.namespace), under)
    return Response(307, {"Location": targets.with_query(url, request.query)})


def needs_recall_page(request: Request, lookup: Lookup) -> bool:
    """Return True for a browser's plain scan of a code that may be on a recalled pack, or not."""
    return (
        bool(lookup.recalls)
        and not any(match.is_certain for match in lookup.recalls)
        and not request.parameter("linkType")
        and request.is_from_a_browser
    )


def limit_cache_to_dates(response: Response, lookup: Lookup, seconds: int) -> Response:
    """Shorten a response's cache lifetime, so that it ends when a dated link begins or ends."""
    levels = lookup.levels_or_damage
    links = (link for level in levels if isinstance(level, Level) for link in level.record.links)
    left = validity.seconds_left(links, lookup.now) if seconds else None
    if left is None:
        return response
    lifetime = f"public, max-age={min(seconds, left)}, must-revalidate" if left else "no-cache"
    return response.with_headers({"Cache-Control": lifetime})


def _count(
    request: Request, registry: Registry, event: scan_events.ScanEvent, namespace: str, outcome: str
) -> None:
    """Emit a scan's metric. Its event goes to the registry's sink, or else to the log line."""
    settings, scan = registry.settings, None
    if settings.scan_reports and request.method == "GET":
        scan = event.to_document(request, outcome, is_cached=settings.resolve_cache_seconds > 0)
    if scan and registry.scan_sink:
        registry.scan_sink(scan)
        scan = None
    observability.count_scan(namespace, outcome, scan)
