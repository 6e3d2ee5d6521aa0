"""S3, and stores that speak its protocol. boto3 is loaded on first use."""

import contextvars
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from idr import deadline
from idr.errors import StorageError
from idr.settings import S3Settings
from idr.stores import LostRace, R, Stored, T

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

    from mypy_boto3_s3 import S3Client

CONNECT_SECONDS = 2
READ_SECONDS = 3
ATTEMPTS = 6
CONNECTIONS = 16

_THREAD_NAME = "idr-s3"
_PASSING_FAULTS = ("RequestTimeout", "SlowDown", "ExpiredToken")
# A put's condition fails in three ways: 412, 409 while another write is under way, and 404.
_LOST_RACE = ("PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")


class Refusal(StorageError):
    """S3 said no, and would say so again."""

    def __init__(self, code: str) -> None:
        self.code = code
        super().__init__(f"The store refused a request: {code}.")


class S3Store:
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
        request: dict[str, Any] = {"Bucket": self.bucket, "Prefix": prefix}
        if after:
            request["StartAfter"] = after
        while True:
            page = retrying(lambda: self.client.list_objects_v2(**request))
            yield from (item["Key"] for item in page.get("Contents", ()))
            if not page.get("IsTruncated"):
                return
            request["ContinuationToken"] = page["NextContinuationToken"]

    def map(self, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """All at once, so that several requests cost one round trip."""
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
        try:
            retrying(lambda: self.client.head_bucket(Bucket=self.bucket))
        except Refusal as refusal:
            if refusal.code not in ("404", "NoSuchBucket"):
                raise
            request: dict[str, Any] = {"Bucket": self.bucket}
            if self.settings.region not in ("", "us-east-1"):
                request["CreateBucketConfiguration"] = {"LocationConstraint": self.settings.region}
            retrying(lambda: self.client.create_bucket(**request))

    @cached_property
    def client(self) -> "S3Client":
        import boto3
        from botocore.config import Config

        settings = self.settings
        config = Config(
            signature_version="s3v4",
            s3={"addressing_style": "path" if is_path_style(settings) else "virtual"},
            connect_timeout=CONNECT_SECONDS,
            read_timeout=READ_SECONDS,
            retries={"total_max_attempts": 1},  # `retrying` does it, within the deadline
            max_pool_connections=CONNECTIONS,
            # Some S3 look-alikes refuse the checksums that boto3 adds by default.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        return boto3.Session().client(
            "s3",
            endpoint_url=settings.endpoint or None,
            region_name=settings.region or None,
            aws_access_key_id=settings.access_key or None,
            aws_secret_access_key=settings.secret_key or None,
            config=config,
        )

    @cached_property
    def _pool(self) -> "ThreadPoolExecutor":
        from concurrent.futures import ThreadPoolExecutor

        return ThreadPoolExecutor(CONNECTIONS, _THREAD_NAME)

    def _put(self, key: str, body: bytes, condition: dict[str, Any]) -> None:
        retrying(
            lambda: self.client.put_object(
                Bucket=self.bucket, Key=key, Body=body, ContentType="application/json", **condition
            )
        )


def is_path_style(settings: S3Settings) -> bool:
    # A dot in a bucket's name would break the match with S3's wildcard certificate.
    return settings.path_style or bool(settings.endpoint) or "." in settings.bucket


def bucket_url(settings: S3Settings) -> str:
    domain = "amazonaws.com.cn" if settings.region.startswith("cn-") else "amazonaws.com"
    host = f"s3.{settings.region}.{domain}"
    if is_path_style(settings):
        return f"{settings.endpoint or 'https://' + host}/{settings.bucket}"
    return f"https://{settings.bucket}.{host}"


def retrying(call: Callable[[], R]) -> R:
    """Make a boto3 call, again if it meets a passing fault."""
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
            if status < 500 and status != 429 and cause not in _PASSING_FAULTS:
                raise Refusal(cause) from error
        except (BotoCoreError, HTTPError, OSError) as error:
            cause = type(error).__name__
    raise unavailable(cause)


def attempts() -> Iterator[int]:
    return iter(()) if deadline.has_passed() else deadline.attempts(most=ATTEMPTS)


def unavailable(cause: str) -> StorageError:
    return StorageError(f"The store did not answer: {cause}.")
