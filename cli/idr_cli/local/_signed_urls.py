"""Signed URLs that expire, which stand in for S3's presigned URLs under `idr serve`.

A `subject`, such as `upload 3f2a...`, says what a URL allows, so that it serves for nothing else.
"""

import hmac
import time
from contextvars import ContextVar
from urllib.parse import parse_qs

# Where the client of the request in hand reaches this server, if the gateway can tell.
reached_at: ContextVar[str] = ContextVar("reached_at", default="")


def signed_query(secret: str, subject: str, seconds: int) -> str:
    """Return a query string that allows `subject` for this many seconds."""
    expires = str(int(time.time()) + seconds)
    return f"expires={expires}&signature={_signature(secret, subject, expires)}"


def is_valid(secret: str, subject: str, query: str) -> bool:
    """Return True if the query string was signed for `subject`, and has not expired."""
    expires, signature = (parse_qs(query).get(name, [""])[0] for name in ("expires", "signature"))
    expected = _signature(secret, subject, expires).encode()
    return hmac.compare_digest(signature.encode(), expected) and int(expires) >= time.time()


def _signature(secret: str, subject: str, expires: str) -> str:
    return hmac.new(secret.encode(), f"{subject} {expires}".encode(), "sha256").hexdigest()
