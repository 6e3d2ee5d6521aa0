"""Talking to the OpenID Connect provider, with the standard library alone."""

import json
import time
import urllib.request
from http.client import HTTPException
from urllib.error import HTTPError

from idr.domain import Document
from idr.errors import StorageError
from idr.settings import is_safe_url

SECONDS = 4  # for each request. A sign-in may need three, within the gateway's 29.

_KEPT_SECONDS = 3600
_RETRY_SECONDS = 10
_MOST_BYTES = 1024**2
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri", "userinfo_endpoint")

_discovered: dict[str, tuple[float, Document]] = {}  # by issuer


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_: object, **__: object) -> None:
        """Follow none, since it could lead a token, or the choice of keys, to another host."""


def endpoints(issuer: str) -> Document:
    """Return the URLs in the issuer's discovery document. If it is down, the last ones stand."""
    expires, known = _discovered.get(issuer, (0.0, {}))
    if time.monotonic() >= expires:
        try:
            known = _discover(issuer)
        except StorageError:
            _discovered[issuer] = (time.monotonic() + _RETRY_SECONDS, known)
            if not known:
                raise
        else:
            _discovered[issuer] = (time.monotonic() + _KEPT_SECONDS, known)
    if not known:
        raise StorageError("The sign-in provider could not be reached a moment ago.")
    return known


def fetch(url: str, token: str = "") -> Document:
    """Return the JSON object at a URL. If it refuses the token, return an empty one."""
    headers = {"Accept": "application/json", "User-Agent": "serverless-idr"}
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    request = urllib.request.Request(url, headers=headers)
    try:
        with urllib.request.build_opener(_NoRedirects).open(request, timeout=SECONDS) as answer:
            document = json.loads(answer.read(_MOST_BYTES))
    except (OSError, HTTPException, ValueError) as error:
        if token and isinstance(error, HTTPError) and error.code in (400, 401, 403):
            return {}
        raise StorageError(f"The sign-in provider did not answer at {url}.") from error
    return document if isinstance(document, dict) else {}


def _discover(issuer: str) -> Document:
    document = fetch(issuer.removesuffix("/") + "/.well-known/openid-configuration")
    if document.get("issuer") != issuer:
        raise StorageError("The sign-in provider names another issuer than OIDC_ISSUER.")
    urls = {name: url for name in _ENDPOINTS if isinstance(url := document.get(name), str)}
    is_plain_allowed = issuer.startswith("http:")
    if "jwks_uri" not in urls or not all(
        is_safe_url(url) and (is_plain_allowed or url.startswith("https:")) for url in urls.values()
    ):
        raise StorageError("The sign-in provider has no keys, or an address that is not HTTPS.")
    return urls
