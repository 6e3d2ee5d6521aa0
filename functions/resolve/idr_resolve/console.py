"""/console: the operator's console. It is static files, which call the authenticated routes."""

import json
from html import escape
from urllib.parse import urlsplit

from idr.errors import StorageError
from idr.registry import Registry
from idr.settings import OidcSettings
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
    sign_in = _sign_in(settings.oidc) if settings.oidc.issuer else {}
    tokens = " {}://{}".format(*urlsplit(sign_in["tokenUrl"])) if "tokenUrl" in sign_in else ""
    policy = f"style-src 'self'; img-src 'self' data:; connect-src 'self'{uploads}{tokens}"
    page = assets.application(request, _FOLDER / "index.html", policy)
    meta = f'<meta name="sign-in" content="{escape(json.dumps(sign_in))}">' if sign_in else ""
    return page._replace(body=page.body.replace(b"</head>", meta.encode() + b"</head>"))


def _sign_in(oidc: OidcSettings) -> dict[str, str]:
    """Return what the console needs for the code flow, or why only API keys will work."""
    from idr.members import provider

    try:
        urls = provider.endpoints(oidc.issuer)
    except StorageError as error:
        return {"problem": str(error)}
    if not urls.keys() >= {"authorization_endpoint", "token_endpoint"}:
        return {"problem": "The sign-in provider does not offer the code flow."}
    return {
        "issuer": oidc.issuer,
        "clientId": oidc.client_id,
        "scope": oidc.scope or "openid email profile",
        # A provider that is asked for its API by scope, as Entra is, refuses a `resource`.
        "audience": "" if oidc.scope else oidc.audience,
        "authorizeUrl": urls["authorization_endpoint"],
        "tokenUrl": urls["token_endpoint"],
    }
