"""Building a boto3 client for S3, with our timeouts. boto3 is loaded on first use."""

from typing import TYPE_CHECKING, Any

from idr.errors import quoted
from idr.observability import loggable
from idr.settings import S3Settings
from idr.stores.s3_signature import content_md5

if TYPE_CHECKING:
    from botocore.exceptions import ClientError
    from mypy_boto3_s3 import S3Client

CONNECT_SECONDS = 2
READ_SECONDS = 3
CONNECTIONS = 64  # with S3 20 ms away, a worker imports about 1.8 times as fast as with 16


def build_client(settings: S3Settings, endpoint: str, *, is_path_style: bool) -> "S3Client":
    """Build a client that never retries by itself, and whose errors name their object key."""
    import boto3
    from botocore.config import Config

    config = Config(
        signature_version="s3v4",
        s3={
            "addressing_style": "path" if is_path_style else "virtual",
            "us_east_1_regional_endpoint": "regional",
        },
        connect_timeout=CONNECT_SECONDS,
        read_timeout=READ_SECONDS,
        retries={"total_max_attempts": 1},  # `retrying` does it, within the deadline
        max_pool_connections=CONNECTIONS,
        # Some S3 look-alikes refuse the checksums that boto3 adds by default.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    client = boto3.Session().client(
        "s3",
        endpoint_url=endpoint or None,
        region_name=settings.region or None,
        aws_access_key_id=settings.access_key or None,
        aws_secret_access_key=settings.secret_key or None,
        config=config,
    )
    client.meta.events.register("before-parameter-build.s3", _remember_subject)
    client.meta.events.register("before-parameter-build.s3", _add_md5)
    client.meta.events.register("after-call.s3", _add_subject)
    return client


def _remember_subject(params: dict[str, Any], context: dict[str, Any], **_: object) -> None:
    context["subject"] = params.get("Key") or params.get("Prefix") or params.get("Bucket")


def _add_md5(params: dict[str, Any], **_: object) -> None:
    if "Body" in params:
        params["ContentMD5"] = content_md5(params["Body"])


def _add_subject(parsed: dict[str, Any], context: dict[str, Any], **_: object) -> None:
    """Add the request's key, prefix or bucket to an error, since S3 does not name it."""
    if "Error" in parsed:
        parsed["Error"]["Subject"] = context.get("subject")


def describe_error(error: "ClientError") -> str:
    """Return the operation that failed and its object key, such as `GetObject on 'a.json'`."""
    subject = error.response.get("Error", {}).get("Subject")
    return error.operation_name + (f" on {quoted(loggable(str(subject)))}" if subject else "")
