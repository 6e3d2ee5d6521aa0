"""S3 for the resolve function: a GET needs a signature and a socket, not a boto3 client.

Building that client is most of a cold start. Anything but a plain read still goes to boto3.
"""

import os
from functools import cached_property
from urllib.parse import quote

import urllib3
from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials

from idr.stores import Stored, s3


class S3Reader(s3.S3Store):
    def get(self, key: str) -> Stored | None:
        if self._needs_boto3 or self._credentials is None:
            return super().get(key)
        url = f"{self._bucket_url}/{quote(key, safe='/')}"
        cause = "no time was left"
        for _ in s3.attempts():
            try:
                answer = self._signed_get(url, self._credentials)
            except (urllib3.exceptions.HTTPError, OSError) as error:
                cause = type(error).__name__
                continue
            if answer.status == 200:
                return Stored(answer.data, answer.headers.get("ETag", ""))
            if answer.status == 404 and b"NoSuchKey" in answer.data:
                return None
            if answer.status < 500:
                return super().get(key)  # boto3 follows a region redirect, and names a refusal
            cause = f"status {answer.status}"
        raise s3.unavailable(cause)

    def _signed_get(self, url: str, credentials: Credentials) -> urllib3.BaseHTTPResponse:
        request = AWSRequest("GET", url)
        # Freezing is what makes botocore refresh credentials that are about to expire.
        frozen = credentials.get_frozen_credentials()
        S3SigV4Auth(frozen, "s3", self.settings.region).add_auth(request)
        path = "/" + url.split("/", 3)[3]
        return self._connections.urlopen(
            "GET", path, headers=dict(request.headers.items()), retries=False, redirect=False
        )

    @cached_property
    def _needs_boto3(self) -> bool:
        is_proxied = "HTTPS_PROXY" in os.environ or "https_proxy" in os.environ
        return not self.settings.region or (is_proxied and self._bucket_url.startswith("https"))

    @cached_property
    def _bucket_url(self) -> str:
        return s3.bucket_url(self.settings)

    @cached_property
    def _connections(self) -> urllib3.HTTPConnectionPool:
        is_tls = self._bucket_url.startswith("https")
        return urllib3.connection_from_url(
            self._bucket_url,
            maxsize=s3.CONNECTIONS,
            timeout=urllib3.Timeout(connect=s3.CONNECT_SECONDS, read=s3.READ_SECONDS),
            **({"ca_certs": os.environ.get("AWS_CA_BUNDLE")} if is_tls else {}),
        )

    @cached_property
    def _credentials(self) -> Credentials | None:
        if self.settings.access_key:
            return Credentials(self.settings.access_key, self.settings.secret_key)
        env = os.environ
        # Lambda's credentials outlive the process. Any other source goes through botocore's chain.
        if "AWS_LAMBDA_FUNCTION_NAME" in env and "AWS_ACCESS_KEY_ID" in env:
            secret, token = env.get("AWS_SECRET_ACCESS_KEY", ""), env.get("AWS_SESSION_TOKEN")
            return Credentials(env["AWS_ACCESS_KEY_ID"], secret, token)
        from botocore.session import Session

        return Session().get_credentials()
