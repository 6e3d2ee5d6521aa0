"""The host that a visitor asked for. It only ever picks among the stored brands."""

from idr.domain.brands import Brand
from idr.registry import Registry
from idr.repositories.brand_hosts import can_have_a_brand
from idr.web.request import Request


def other_host(request: Request, registry: Registry) -> str:
    """Return the request's host if it could be a brand's, and otherwise "". Nothing is read."""
    # CloudFront gives the gateway its own name, and the stack's function adds the visitor's.
    named = request.header("x-viewer-host") if registry.settings.behind_cdn else ""
    host = (named or request.header("host")).partition(":")[0].lower().removesuffix(".")
    main = registry.base.partition("://")[2].partition("/")[0].partition(":")[0].lower()
    return host if host != main and can_have_a_brand(host) else ""


def brand_of(request: Request, registry: Registry) -> tuple[str, Brand] | None:
    """Return the namespace and the brand of the request's host, or None if it has none."""
    host = other_host(request, registry)
    return registry.brands.cached(host) if host else None
