"""Chunks on the queue. A message names its chunk, and the rows wait in the imports bucket."""

import json
from functools import cache
from typing import TYPE_CHECKING, Any

import boto3

from idr.errors import StorageError
from idr.imports import bucket, running
from idr.imports.jobs import Job
from idr.registry import Registry

if TYPE_CHECKING:
    from mypy_boto3_sqs import SQSClient

_SQS_BATCH = 10


def enqueue(registry: Registry, job: Job) -> None:
    pending = job.pending
    for start in range(0, len(pending), _SQS_BATCH):
        sent = _sqs(registry.settings.import_queue_url).send_message_batch(
            QueueUrl=registry.settings.import_queue_url,
            Entries=[
                {"Id": str(number), "MessageBody": json.dumps({"import": job.id, "chunk": number})}
                for number in pending[start : start + _SQS_BATCH]
            ],
        )
        if sent.get("Failed"):
            raise StorageError("The queue refused some chunks.")


def write(registry: Registry, message: dict[str, Any]) -> None:
    job, number = Job.find(registry.store, message["import"]), message["chunk"]
    if number not in job.pending:
        return
    imports = bucket.of(registry.settings)
    chunk = imports.chunk(job.document["attempt"], number)
    if chunk is None:
        job.fail_chunk(number)  # it outlived the bucket's expiry rule
        return
    key, etag = job.document["key"], job.document["etag"]
    running.write(registry, job, number, chunk, lambda: not imports.is_overwritten(key, etag))


def fail(registry: Registry, message: dict[str, Any]) -> None:
    Job.find(registry.store, message["import"]).fail_chunk(message["chunk"])


@cache
def _sqs(queue_url: str) -> "SQSClient":
    """One client for each queue, kept between warm calls."""
    return boto3.Session().client("sqs")
