"""Counting how often a message has really been tried.

SQS also counts the receives that Lambda throttled, so its own limit is set too high to matter.
"""

from aws_lambda_powertools.utilities.data_classes.sqs_event import SQSRecord

from idr.domain import documents
from idr.registry import Registry
from idr.repositories import json_objects

RETRIES = 4


def are_used_up(registry: Registry, record: SQSRecord) -> bool:
    """Count a try of this message, and return True if it is one too many. The first is free."""
    if (record.get("attributes") or {}).get("ApproximateReceiveCount", "1") == "1":
        return False
    key = f"_imports/tries/{record.message_id}.json"
    retries: int = (json_objects.read(registry.store, key) or {}).get("retries", 0) + 1
    registry.store.put(key, documents.dump({"retries": retries}))
    return retries > RETRIES
