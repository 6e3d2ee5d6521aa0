"""Gets and puts that are signed and sent without boto3.

A boto3 client is most of a cold start, and its calls cost several times the CPU of these.
"""

import os
from collections.abc import Callable
from functools import cached_property
from urllib.parse import quote, urlsplit

from idr.settings import S3Settings
from idr.stores import boto, s3_credentials
from idr.stores.s3_connections import Connections, S3Response
from idr.stores.s3_signature import Credentials, content_md5, signed_headers


class SignedRequests:
    """Sends requests for the objects under a bucket's URL. Each method makes one attempt."""

    def __init__(self, settings: S3Settings, bucket_url: str) -> None:
        self._settings = settings
        self._path = urlsplit(bucket_url).path
        self.connections = Connections(bucket_url, boto.READ_SECONDS)

    def get(self, key: str) -> S3Response:
        """Send a GET for an object."""
        path = self._path_of(key)
        return self.connections.get(path, self._signed(path))

    def put(self, key: str, body: bytes, condition: dict[str, str]) -> S3Response:
        """Send a PUT of an object, with any headers that make it conditional."""
        path = self._path_of(key)
        more = {"content-md5": content_md5(body), "content-type": "application/json", **condition}
        return self.connections.put(path, self._signed(path, body, more), body)

    def _path_of(self, key: str) -> str:
        return f"{self._path}/{quote(key, safe='/')}"

    def _signed(
        self, path: str, body: bytes | None = None, more: dict[str, str] | None = None
    ) -> dict[str, str]:
        host, region = self.connections.host, self._settings.region
        return signed_headers(host, path, region, self._credentials(), body, more)

    @cached_property
    def _credentials(self) -> Callable[[], Credentials]:
        return s3_credentials.source(self._settings)


def is_proxied(url: str) -> bool:
    """Return True if the environment sends this URL through a proxy, which only boto3 can use."""
    parts = urlsplit(url)
    if not {f"{parts.scheme}_proxy", f"{parts.scheme.upper()}_PROXY"} & os.environ.keys():
        return False
    from urllib.request import proxy_bypass

    return not proxy_bypass(parts.netloc)
