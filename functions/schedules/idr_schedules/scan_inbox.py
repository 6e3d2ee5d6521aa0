"""The function that the log subscription calls with each batch of scans' log lines."""

import base64
from typing import Any

from idr import registry
from idr.scan_reports import inbox


def handle(event: dict[str, Any], context: object) -> None:
    """Store the batch unread. After an error Lambda sends it again, and a repeat counts once."""
    inbox.put_envelope(registry.current().store, base64.b64decode(event["awslogs"]["data"]))
