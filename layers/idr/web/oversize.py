"""The last resort for an answer that has no pages, and is larger than Lambda carries."""

import base64
import gzip
import json
from typing import Any

from idr import limits
from idr.errors import StorageError
from idr.web.request import Request


def fitted(request: Request, result: dict[str, Any]) -> dict[str, Any]:
    """Return a function's result, compressed if need be. Raise `StorageError` if it cannot fit."""
    if _fits(result):
        return result
    if "gzip" in request.header("accept-encoding") and not result["isBase64Encoded"]:
        body = base64.b64encode(gzip.compress(result["body"].encode(), 6)).decode()
        headers = result["headers"] | {"Content-Encoding": "gzip", "Cache-Control": "no-store"}
        if _fits(packed := result | {"headers": headers, "body": body, "isBase64Encoded": True}):
            return packed
    raise StorageError(
        "The answer is larger than the 6 MB that Lambda carries."
        " Send `Accept-Encoding: gzip`, or ask for less."
    )


def _fits(result: dict[str, Any]) -> bool:
    return len(json.dumps(result)) <= limits.ANSWER_BYTES
