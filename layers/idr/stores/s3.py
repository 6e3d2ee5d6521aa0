"""S3, and stores that speak its protocol.

Gets and puts go through `s3_requests`. boto3 does the rest, and is loaded on first use.
"""

import contextvars
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from idr import deadline
from idr.settings import S3Settings, aws_domain
from idr.stores import LostRace, R, Stored, T, boto, s3_credentials
from idr.stores.s3_connections import S3Response
from idr.stores.s3_errors import Refusal as Refusal
from idr.stores.s3_errors import unavailable as unavailable
from idr.stores.s3_requests import SignedRequests, is_proxied

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor
    from datetime import datetime

    from mypy_boto3_s3 import S3Client

ATTEMPTS = 6

_THREAD_NAME = "idr-s3"
_TRANSIENT_CODES = ("RequestTimeout", "SlowDown", "ExpiredToken")
# A put's condition fails in three ways: 412, 409 while another write is under way, and 404.
_LOST_RACE = ("PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")
# A bucket in another region than the settings name, which boto3 follows.
_REDIRECTS = ("PermanentRedirect", "TemporaryRedirect", "AuthorizationHeaderMalformed")
# boto3 asks before it sends a body, and so hears a refusal that would cut a long one off.
_LARGE_BODY = 64 * 1024


class S3Store:
    """A `Store` over one bucket."""

    def __init__(self, settings: S3Settings) -> None:
        self.settings = settings
        self.bucket = settings.bucket

    def prepare(self) -> None:
        """Do now what the first request would otherwise wait for. Nothing is sent."""
        if self._requests:
            self._requests.connections.prepare()

    def get(self, key: str) -> Stored | None:
        try:
            if answer := self._send(lambda requests: requests.get(key), ("NoSuchKey",)):
                return Stored(answer.body, answer.etag)
            return retrying(lambda: self._get_by_boto3(key))
        except Refusal as refusal:
            if refusal.code == "NoSuchKey":
                return None
            raise

    def put(self, key: str, body: bytes) -> None:
        self._put(key, body, {})

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        try:
            self._put(key, body, {"if-match": etag} if etag else {"if-none-match": "*"})
        except Refusal as refusal:
            if refusal.code in _LOST_RACE:
                raise LostRace(key) from None
            raise

    def delete(self, key: str) -> None:
        retrying(lambda: self.client.delete_object(Bucket=self.bucket, Key=key))

    def keys(self, prefix: str, after: str = "") -> Iterator[str]:
        return (item["Key"] for item in self._listing(prefix, after))

    def etags(self, prefix: str, after: str = "") -> Iterator[tuple[str, str]]:
        """Yield what `keys` does, each with its ETag."""
        return ((item["Key"], item["ETag"]) for item in self._listing(prefix, after))

    def older_than(self, prefix: str, moment: "datetime") -> Iterator[str]:
        """Yield the keys under a prefix whose objects were last written before a moment."""
        return (item["Key"] for item in self._listing(prefix, "") if item["LastModified"] < moment)

    def _listing(self, prefix: str, after: str) -> Iterator[Any]:
        request: dict[str, Any] = {"Bucket": self.bucket, "Prefix": prefix}
        if after:
            request["StartAfter"] = after
        while True:
            page = retrying(lambda: self.client.list_objects_v2(**request))
            yield from page.get("Contents", ())
            if not page.get("IsTruncated"):
                return
            request["ContinuationToken"] = page["NextContinuationToken"]

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Run the work in threads, so that several requests cost one round trip."""
        # A pool thread that waited on its own pool could wait for ever.
        if len(items) < 2 or threading.current_thread().name.startswith(_THREAD_NAME):
            return [work(item) for item in items]
        futures = [self._pool.submit(contextvars.copy_context().run, work, i) for i in items]
        try:
            return [future.result() for future in futures]
        finally:
            for future in futures:
                future.cancel()

    def ensure_bucket(self) -> None:
        """Create the bucket if it does not exist."""
        try:
            retrying(lambda: self.client.head_bucket(Bucket=self.bucket))
        except Refusal as refusal:
            if refusal.code not in ("404", "NoSuchBucket"):
                raise
            request: dict[str, Any] = {"Bucket": self.bucket}
            if self.settings.region not in ("", "us-east-1"):
                request["CreateBucketConfiguration"] = {"LocationConstraint": self.settings.region}
            retrying(lambda: self.client.create_bucket(**request))

    def presigned_url(self, operation: str, key: str, seconds: int) -> str:
        """Return a signed URL for one operation on one object.

        It is under `bucket_url`, which is all that a page's content policy need allow.
        """
        where = {"Bucket": self.bucket, "Key": key}
        return self._presigner.generate_presigned_url(operation, where, seconds)

    @cached_property
    def client(self) -> "S3Client":
        """The boto3 client, which is built on first use."""
        # Left to find AWS's host itself, boto3 can follow a bucket to another region.
        settings = self.settings
        return boto.build_client(settings, settings.endpoint, is_path_style=is_path_style(settings))

    @cached_property
    def _presigner(self) -> "S3Client":
        settings = self.settings._replace(region=self.settings.region or "us-east-1")
        endpoint = _service_url(settings)
        return boto.build_client(settings, endpoint, is_path_style=is_path_style(settings))

    @cached_property
    def _pool(self) -> "ThreadPoolExecutor":
        from concurrent.futures import ThreadPoolExecutor

        return ThreadPoolExecutor(boto.CONNECTIONS, _THREAD_NAME)

    @cached_property
    def _requests(self) -> SignedRequests | None:
        """What sends gets and puts, or None if only boto3 can reach the bucket."""
        settings = self.settings._replace(region=s3_credentials.signing_region(self.settings))
        url = bucket_url(settings)
        return SignedRequests(settings, url) if settings.region and not is_proxied(url) else None

    def _send(
        self, request: Callable[[SignedRequests], S3Response], expected: tuple[str, ...]
    ) -> S3Response | None:
        """Make a request, and retry it after a transient error. Raise an `expected` `Refusal`.

        Return None if boto3 must make it instead: it follows redirects, and words other refusals.
        """
        if (requests := self._requests) is None:
            return None
        cause = "no time was left"
        for _ in attempts():
            try:
                answer = request(requests)
            except OSError as error:
                cause = type(error).__name__
                if cause == "SSLCertVerificationError":  # boto3 has authorities of its own
                    self._requests = None
                    return None
                continue
            if answer.status == 200:
                return answer
            cause = answer.error_code or f"status {answer.status}"
            if cause in expected:
                raise Refusal(cause)
            if not _is_transient(answer.status, cause):
                if cause in _REDIRECTS:
                    self._requests = None
                return None
        raise unavailable(cause)

    def _get_by_boto3(self, key: str) -> Stored:
        answer = self.client.get_object(Bucket=self.bucket, Key=key)
        return Stored(answer["Body"].read(), answer["ETag"])

    def _put(self, key: str, body: bytes, condition: dict[str, str]) -> None:
        is_small = len(body) < _LARGE_BODY
        if is_small and self._send(lambda sender: sender.put(key, body, condition), _LOST_RACE):
            return
        request: dict[str, Any] = {"Bucket": self.bucket, "Key": key, "Body": body}
        request |= {name.title().replace("-", ""): value for name, value in condition.items()}
        retrying(lambda: self.client.put_object(ContentType="application/json", **request))


def is_path_style(settings: S3Settings) -> bool:
    """Return True if URLs name the bucket in their path, and not in their host."""
    # A dot in a bucket's name would break the match with S3's wildcard certificate.
    return settings.path_style or bool(settings.endpoint) or "." in settings.bucket


def bucket_url(settings: S3Settings) -> str:
    """Return the URL that the bucket's objects are under."""
    service = _service_url(settings)
    if is_path_style(settings):
        return f"{service}/{settings.bucket}"
    return service.replace("://", f"://{settings.bucket}.")


def _service_url(settings: S3Settings) -> str:
    region = settings.region or "us-east-1"
    return settings.endpoint or f"https://s3.{region}.{aws_domain(region)}"


def retrying(call: Callable[[], R]) -> R:
    """Make a boto3 call, and retry it after a transient error. Raise `Refusal` for any other."""
    from botocore.exceptions import BotoCoreError, ClientError
    from urllib3.exceptions import HTTPError

    cause = "no time was left"
    for _ in attempts():
        try:
            return call()
        except ClientError as error:
            cause = error.response.get("Error", {}).get("Code", "")
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 500)
            if not _is_transient(status, cause):
                raise Refusal(cause, boto.describe_error(error)) from error
        except (BotoCoreError, HTTPError, OSError) as error:
            s3_credentials.raise_if_cause_of(error)
            cause = type(error).__name__
    raise unavailable(cause)


def _is_transient(status: int, code: str) -> bool:
    return status >= 500 or status == 429 or code in _TRANSIENT_CODES


def attempts() -> Iterator[int]:
    """Count the attempts at one request to S3. There are none once the deadline has passed."""
    return iter(()) if deadline.has_passed() else deadline.attempts(most=ATTEMPTS)
