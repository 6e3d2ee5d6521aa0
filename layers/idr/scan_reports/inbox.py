"""The logged scans that wait to be counted, as the log subscription delivers them.

An object is a run of gzip members, each of which is one of CloudWatch Logs' envelopes.
"""

import gzip
import io
import json
import os
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import orjson

from idr.domain import Document
from idr.observability import SCAN_MEMBER
from idr.scan_reports import scan_counts
from idr.stores import Store

PREFIX = "_scans/inbox/"
UNREAD = "_scans/unread/"

_RECENT_SECONDS = 120
_MOST_READ = 3000
_decoder = json.JSONDecoder()


def put(store: Store, scans: Iterable[Document]) -> None:
    """Write scans to the inbox, where no log subscription does."""
    put_envelope(store, envelope(json.dumps({SCAN_MEMBER: scan}) for scan in scans))


def put_envelope(store: Store, body: bytes) -> None:
    """Write a compressed envelope to the inbox, as it is."""
    store.put(_key_at(time.time()) + os.urandom(8).hex(), body)


def just_arrived(store: Store, namespace: str) -> int:
    """Return how many of a namespace's scans arrived in the last two minutes, and still wait."""
    keys = list(islice(store.keys(PREFIX, _key_at(time.time() - _RECENT_SECONDS)), _MOST_READ))

    def count(key: str) -> int:
        stored = store.get(key)
        with suppress(ValueError):
            scans = map(scan_counts.parse, read_scans(stored.body) if stored else ())
            return sum(1 for scan in scans if scan and scan.namespace == namespace)
        return 0

    return sum(store.map(count, keys))


def _key_at(seconds: float) -> str:
    return PREFIX + time.strftime("%Y/%m/%d/%H/%M%S-", time.gmtime(seconds))


def envelope(lines: Iterable[str]) -> bytes:
    """Return log lines as one compressed envelope of CloudWatch Logs."""
    events = [{"message": line} for line in lines]
    return gzip.compress(orjson.dumps({"messageType": "DATA_MESSAGE", "logEvents": events}), 1)


def read_scans(body: bytes) -> Iterator[Any]:
    """Yield each scan that an object logs. Raise `ValueError` where the object is damaged.

    Only a line's own top-level member counts. The subscription passes any line that holds that
    member's name, as a stranger's path may.
    """
    try:
        for message in _envelopes(body):
            for event in message["logEvents"] if message["messageType"] == "DATA_MESSAGE" else ():
                try:
                    yield orjson.loads(event["message"])[SCAN_MEMBER]
                except (ValueError, KeyError, TypeError):
                    continue
    except (OSError, EOFError, zlib.error, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"it is not a run of envelopes: {type(error).__name__}") from None


def _envelopes(body: bytes) -> Iterator[Any]:
    # `gzip.decompress` copies the rest of its input for each member, and there may be thousands.
    with gzip.open(io.BytesIO(body), "rt", encoding="utf-8", errors="replace") as file:
        text, position = file.read(), 0
    while position < len(text):
        if text[position].isspace():
            position += 1
        else:
            message, position = _decoder.raw_decode(text, position)
            yield message
