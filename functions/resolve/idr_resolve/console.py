"""/console: the operator's console. It is static files, which call the authenticated routes."""

from idr.registry import Registry
from idr.stores.s3 import bucket_url
from idr.web.request import Request
from idr.web.response import Response

from . import assets

_FOLDER = assets.STATIC / "console"


def answer(request: Request, registry: Registry) -> Response:
    """Serve the console's page, or one of its files."""
    path = request.path.rstrip("/")
    if path != "/console":
        return assets.asset(request, [_FOLDER], path.removeprefix("/console/"))
    settings = registry.settings
    # A spreadsheet goes straight to the imports bucket, by a presigned URL.
    bucket = settings.s3._replace(bucket=settings.imports_bucket)
    uploads = f" {bucket_url(bucket)}/" if bucket.bucket else ""
    policy = f"style-src 'self'; img-src 'self' data:; connect-src 'self'{uploads}"
    return assets.application(request, _FOLDER / "index.html", policy)
