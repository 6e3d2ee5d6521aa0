"""S3, and stores that speak its protocol. boto3 is loaded on first use."""

import contextvars
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from idr import deadline
from idr.errors import StorageError
from idr.settings import S3Settings, aws_domain
from idr.stores import LostRace, R, Stored, T, boto

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

    from mypy_boto3_s3 import S3Client

ATTEMPTS = 6

_THREAD_NAME = "idr-s3"
_TRANSIENT_CODES = ("RequestTimeout", "SlowDown", "ExpiredToken")
# A put's condition fails in three ways: 412, 409 while another write is under way, and 404.
_LOST_RACE = ("PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")


class Refusal(StorageError):
    """An error from S3 that a retry would not cure, such as `AccessDenied`."""

    def __init__(self, code: str, request: str = "a request") -> None:
        self.code = code
        super().__init__(f"The store refused {request}: {code}.")


class S3Store:
    """A `Store` over one bucket, through boto3."""

    def __init__(self, settings: S3Settings) -> None:
        self.settings = settings
        self.bucket = settings.bucket

    def get(self, key: str) -> Stored | None:
        def read() -> Stored:
            answer = self.client.get_object(Bucket=self.bucket, Key=key)
            return Stored(answer["Body"].read(), answer["ETag"])

        try:
            return retrying(read)
        except Refusal as refusal:
            if refusal.code == "NoSuchKey":
                return None
            raise

    def put(self, key: str, body: bytes) -> None:
        self._put(key, body, {})

    def put_if(self, key: str, body: bytes, etag: str | None) -> None:
        try:
            self._put(key, body, {"IfMatch": etag} if etag else {"IfNoneMatch": "*"})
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

    def _put(self, key: str, body: bytes, condition: dict[str, Any]) -> None:
        request = {"Bucket": self.bucket, "Key": key, "Body": body} | condition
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
    from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError
    from urllib3.exceptions import HTTPError

    cause = "no time was left"
    for _ in attempts():
        try:
            return call()
        except NoCredentialsError:
            raise Refusal("no credentials are set") from None
        except ClientError as error:
            cause = error.response.get("Error", {}).get("Code", "")
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 500)
            if status < 500 and status != 429 and cause not in _TRANSIENT_CODES:
                raise Refusal(cause, boto.describe_error(error)) from error
        except (BotoCoreError, HTTPError, OSError) as error:
            cause = type(error).__name__
    raise unavailable(cause)


def attempts() -> Iterator[int]:
    """Count the attempts at one request to S3. There are none once the deadline has passed."""
    return iter(()) if deadline.has_passed() else deadline.attempts(most=ATTEMPTS)


def unavailable(cause: str) -> StorageError:
    """Return the error for a store that did not answer in any attempt."""
    return StorageError(f"The store did not answer: {cause}.")
