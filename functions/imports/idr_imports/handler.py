"""Entry points: `handle` for S3 events, `work` for the queue, `bury` for the dead-letter queue."""

import json
from typing import Any

from aws_lambda_powertools.utilities import batch
from aws_lambda_powertools.utilities.data_classes.sqs_event import SQSRecord

from idr import registry
from idr.jobs import queue

from . import chunks, tries, uploads

Event = dict[str, Any]


def handle(event: Event, context: object) -> None:
    """Split each uploaded file into chunks. An error makes Lambda send the event again."""
    uploads.clear_disk()
    for upload in uploads.in_event(event):
        uploads.split(registry.current(), upload)


def work(event: Event, context: Any) -> Any:
    """Handle a batch of messages from the work queue, and return those that must be retried."""

    def write(record: SQSRecord) -> None:
        current, message = registry.current(), json.loads(record.body)
        dead_letters = current.settings.dead_letter_queue_url
        if dead_letters and tries.are_used_up(current, record):
            queue.send_message(dead_letters, message)
        else:
            chunks.handle_message(current, message)

    return batch.process_partial_response(event, write, _processor(), context)


def bury(event: Event, context: Any) -> Any:
    """Mark the chunks, jobs and uploads in a batch from the dead-letter queue as failed.

    They have used up their retries, and would otherwise seem to be running for ever.
    """

    def mark(record: SQSRecord) -> None:
        message = json.loads(record.body)
        if "import" in message:
            chunks.fail(registry.current(), message)
        # Lambda wraps an event whose retries ran out.
        for upload in uploads.in_event(message.get("requestPayload") or {}):
            uploads.fail(registry.current(), upload)

    return batch.process_partial_response(event, mark, _processor(), context)


def _processor() -> batch.BatchProcessor:
    return batch.BatchProcessor(batch.EventType.SQS, raise_on_entire_batch_failure=False)
