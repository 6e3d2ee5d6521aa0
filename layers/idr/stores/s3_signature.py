"""AWS Signature Version 4, for a GET or a PUT of one S3 object.

Importing botocore's signer would be two fifths of a scan's cold start. A property test checks that
the two give the same headers.
"""

import binascii
import hashlib
import hmac
import time
from functools import lru_cache
from typing import IO, NamedTuple

_ALGORITHM = "AWS4-HMAC-SHA256"
_NO_BODY = hashlib.sha256(b"").hexdigest()


class Credentials(NamedTuple):
    """AWS credentials. Only temporary ones have a token."""

    access_key: str
    secret_key: str
    token: str | None = None


def signed_headers(
    host: str,
    path: str,
    region: str,
    credentials: Credentials,
    body: bytes | None = None,
    more: dict[str, str] | None = None,
) -> dict[str, str]:
    """Return the headers of a GET, or of a PUT of `body`, with its signature.

    `path` is as it will be sent: S3 neither normalises it nor encodes it again. `more` holds
    further headers, with names in lower case.
    """
    moment = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(time.time()))
    method, digest = (
        ("GET", _NO_BODY) if body is None else ("PUT", hashlib.sha256(body).hexdigest())
    )
    headers = {"host": host, "x-amz-content-sha256": digest, "x-amz-date": moment}
    if credentials.token:
        headers["x-amz-security-token"] = credentials.token
    if more:  # they are signed in the order of their names
        headers = dict(sorted((headers | more).items()))
    names = ";".join(headers)
    lines = "".join(f"{name}:{value}\n" for name, value in headers.items())
    request = hashlib.sha256(f"{method}\n{path}\n\n{lines}\n{names}\n{digest}".encode()).hexdigest()
    scope = f"{moment[:8]}/{region}/s3/aws4_request"
    statement = f"{_ALGORITHM}\n{moment}\n{scope}\n{request}".encode()
    signature = hmac.digest(_signing_key(credentials.secret_key, scope), statement, "sha256").hex()
    headers["authorization"] = (
        f"{_ALGORITHM} Credential={credentials.access_key}/{scope}, "
        f"SignedHeaders={names}, Signature={signature}"
    )
    return headers


def content_md5(body: bytes | IO[bytes]) -> str:
    """Return the `Content-MD5` of a body, or of a whole file. Object Lock demands one."""
    md5 = hashlib.md5(usedforsecurity=False)
    if isinstance(body, bytes):
        md5.update(body)
    else:
        while block := body.read(1024**2):
            md5.update(block)
        body.seek(0)
    return binascii.b2a_base64(md5.digest(), newline=False).decode()


@lru_cache(maxsize=2)
def _signing_key(secret: str, scope: str) -> bytes:
    key = f"AWS4{secret}".encode()
    for part in scope.split("/"):
        key = hmac.digest(key, part.encode(), "sha256")
    return key
