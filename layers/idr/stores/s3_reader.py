"""S3 for the resolve function: a GET needs a signature and a socket, not a boto3 client.

Building that client is most of a cold start. Anything but a plain read still goes to boto3.
"""

import os
from collections.abc import Callable
from functools import cached_property
from urllib.parse import quote, urlsplit

from idr.stores import Stored, boto, s3
from idr.stores.s3_connections import Connections, S3Response
from idr.stores.s3_signature import Credentials, signed_headers


class S3Reader(s3.S3Store):
    """An `S3Store` that signs and sends its own GETs."""

    def prepare(self) -> None:
        """Do now what the first read would otherwise wait for. Nothing is sent."""
        if not self._needs_boto3:
            self._connections.prepare()

    def get(self, key: str) -> Stored | None:
        if self._needs_boto3 or self._credentials is None:
            return super().get(key)
        path = f"{self._bucket_path}/{quote(key, safe='/')}"
        cause = "no time was left"
        for _ in s3.attempts():
            try:
                answer = self._signed_get(path, self._credentials())
            except OSError as error:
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

    def _signed_get(self, path: str, credentials: Credentials) -> S3Response:
        headers = signed_headers(self._connections.host, path, self.settings.region, credentials)
        return self._connections.get(path, headers)

    @cached_property
    def _needs_boto3(self) -> bool:
        is_proxied = "HTTPS_PROXY" in os.environ or "https_proxy" in os.environ
        return not self.settings.region or (is_proxied and self._bucket_url.startswith("https"))

    @cached_property
    def _bucket_url(self) -> str:
        return s3.bucket_url(self.settings)

    @cached_property
    def _bucket_path(self) -> str:
        return urlsplit(self._bucket_url).path

    @cached_property
    def _connections(self) -> Connections:
        return Connections(self._bucket_url, boto.READ_SECONDS)

    @cached_property
    def _credentials(self) -> Callable[[], Credentials] | None:
        """A function that returns current credentials, or None if there are none."""
        env = os.environ
        if self.settings.access_key:
            return lambda: Credentials(self.settings.access_key, self.settings.secret_key)
        # Lambda's credentials outlive the process.
        if "AWS_LAMBDA_FUNCTION_NAME" in env and "AWS_ACCESS_KEY_ID" in env:
            secret, token = env.get("AWS_SECRET_ACCESS_KEY", ""), env.get("AWS_SESSION_TOKEN")
            keys = Credentials(env["AWS_ACCESS_KEY_ID"], secret, token)
            return lambda: keys
        from botocore.session import Session

        provided = Session().get_credentials()
        if provided is None:
            return None

        def fresh() -> Credentials:
            # Freezing is what makes botocore refresh credentials that are about to expire.
            frozen = provided.get_frozen_credentials()
            return Credentials(frozen.access_key or "", frozen.secret_key or "", frozen.token)

        return fresh
