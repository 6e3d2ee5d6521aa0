"""S3 for the resolve function: a GET needs a signature and a socket, not a boto3 client.

Building that client is most of a cold start. Anything but a plain read still goes to boto3.
"""

import os
from collections.abc import Callable
from functools import cached_property
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.parse import quote

from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest

from idr.stores import Stored, s3
from idr.stores.connections import Answer, Connections


class _Keys(NamedTuple):
    """All that the signer asks of credentials. botocore's own class is slow to import."""

    access_key: str
    secret_key: str
    token: str | None = None


class S3Reader(s3.S3Store):
    def get(self, key: str) -> Stored | None:
        if self._needs_boto3 or self._credentials is None:
            return super().get(key)
        url = f"{self._bucket_url}/{quote(key, safe='/')}"
        cause = "no time was left"
        for _ in s3.attempts():
            try:
                answer = self._signed_get(url, self._credentials())
            except (HTTPException, OSError) as error:
                cause = type(error).__name__
                continue
            if answer.status == 200:
                return Stored(answer.body, answer.etag)
            if answer.status == 404 and b"NoSuchKey" in answer.body:
                return None
            if answer.status < 500:
                return super().get(key)  # boto3 follows a region redirect, and names a refusal
            cause = f"status {answer.status}"
        raise s3.unavailable(cause)

    def _signed_get(self, url: str, credentials: Any) -> Answer:
        request = AWSRequest("GET", url)
        S3SigV4Auth(credentials, "s3", self.settings.region).add_auth(request)
        return self._connections.get("/" + url.split("/", 3)[3], dict(request.headers.raw_items()))

    @cached_property
    def _needs_boto3(self) -> bool:
        is_proxied = "HTTPS_PROXY" in os.environ or "https_proxy" in os.environ
        return not self.settings.region or (is_proxied and self._bucket_url.startswith("https"))

    @cached_property
    def _bucket_url(self) -> str:
        return s3.bucket_url(self.settings)

    @cached_property
    def _connections(self) -> Connections:
        return Connections(self._bucket_url, s3.READ_SECONDS)

    @cached_property
    def _credentials(self) -> Callable[[], object] | None:
        env = os.environ
        if self.settings.access_key:
            return lambda: _Keys(self.settings.access_key, self.settings.secret_key)
        # Lambda's credentials outlive the process.
        if "AWS_LAMBDA_FUNCTION_NAME" in env and "AWS_ACCESS_KEY_ID" in env:
            secret, token = env.get("AWS_SECRET_ACCESS_KEY", ""), env.get("AWS_SESSION_TOKEN")
            keys = _Keys(env["AWS_ACCESS_KEY_ID"], secret, token)
            return lambda: keys
        from botocore.session import Session

        found = Session().get_credentials()
        # Freezing is what makes botocore refresh credentials that are about to expire.
        return found.get_frozen_credentials if found else None
