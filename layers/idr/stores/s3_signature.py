"""AWS Signature Version 4, for an S3 GET with no query.

Importing botocore's signer would be two fifths of a scan's cold start. A property test checks that
the two give the same headers.
"""

import hashlib
import hmac
import time
from functools import lru_cache
from typing import NamedTuple

_ALGORITHM = "AWS4-HMAC-SHA256"
_NO_BODY = hashlib.sha256(b"").hexdigest()


class Credentials(NamedTuple):
    """AWS credentials. Only temporary ones have a token."""

    access_key: str
    secret_key: str
    token: str | None = None


def signed_headers(host: str, path: str, region: str, credentials: Credentials) -> dict[str, str]:
    """Return the headers of a GET, with its signature.

    `path` is as it will be sent: S3 neither normalises it nor encodes it again.
    """
    moment = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(time.time()))
    # In the order of their names, which is the order that they are signed in.
    headers = {"host": host, "x-amz-content-sha256": _NO_BODY, "x-amz-date": moment}
    if credentials.token:
        headers["x-amz-security-token"] = credentials.token
    names = ";".join(headers)
    lines = "".join(f"{name}:{value}\n" for name, value in headers.items())
    request = hashlib.sha256(f"GET\n{path}\n\n{lines}\n{names}\n{_NO_BODY}".encode()).hexdigest()
    scope = f"{moment[:8]}/{region}/s3/aws4_request"
    statement = f"{_ALGORITHM}\n{moment}\n{scope}\n{request}".encode()
    signature = hmac.digest(_signing_key(credentials.secret_key, scope), statement, "sha256").hex()
    headers["authorization"] = (
        f"{_ALGORITHM} Credential={credentials.access_key}/{scope}, "
        f"SignedHeaders={names}, Signature={signature}"
    )
    return headers


@lru_cache(maxsize=2)
def _signing_key(secret: str, scope: str) -> bytes:
    key = f"AWS4{secret}".encode()
    for part in scope.split("/"):
        key = hmac.digest(key, part.encode(), "sha256")
    return key
