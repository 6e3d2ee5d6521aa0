"""The SQS queue. A message names a job, and one of its chunks or none."""

import json
from functools import cache
from typing import TYPE_CHECKING, Any

from idr.domain import Document
from idr.errors import StorageError
from idr.jobs.job import Job

if TYPE_CHECKING:
    from mypy_boto3_sqs import SQSClient

_BATCH = 10


def send_job(url: str, job: Job) -> None:
    """Ask a worker to plan the job, or to finish it."""
    try:
        _send(url, [{"import": job.id}])
    except StorageError as error:
        job.end_early("failed", str(error))
        raise
    job.update(isQueued=True)


def send_chunks(url: str, job: Job) -> None:
    """Send a message for each chunk that is not done. Any that cannot be sent have failed."""
    pending = job.pending
    if pending:  # marked first, since a chunk may fail before the last is sent
        job.mark_sent(pending, is_queued=True)
    for start in range(0, len(pending), _BATCH):
        try:
            _send(url, [{"import": job.id, "chunk": n} for n in pending[start : start + _BATCH]])
        except StorageError:
            job.mark_sent(pending[start:], is_queued=False)
            raise


def send_message(url: str, message: Document) -> None:
    """Send one message as it is."""
    _send(url, [message])


def _send(url: str, messages: list[Document]) -> None:
    from botocore.exceptions import BotoCoreError, ClientError

    entries: Any = [{"Id": str(n), "MessageBody": json.dumps(m)} for n, m in enumerate(messages)]
    try:
        sent = _client(url).send_message_batch(QueueUrl=url, Entries=entries)
    except (BotoCoreError, ClientError) as error:
        raise StorageError(f"The queue did not take the work: {error}") from error
    if sent.get("Failed"):
        raise StorageError("The queue refused some of the work.")


@cache
def _client(url: str) -> "SQSClient":
    """Return the client for a queue, which is kept between warm calls."""
    import boto3

    return boto3.Session().client("sqs")
