"""Scans that were never made, for the totals."""

import time
from itertools import count

from idr.scan_reports import aggregate, inbox
from tests.support.samples import GTIN

_ids = count(1)


def made(key=GTIN, days_ago=0, **more):
    """A scan as it is logged."""
    when = {"id": f"{next(_ids):016x}", "at": int(time.time()) - days_ago * 86400}
    what = {"namespace": "gs1", "keyType": "01", "key": key, "outcome": "redirect"}
    return when | what | {"agent": "browser"} | more


def add(store, scans):
    inbox.put(store, scans)
    assert aggregate.add_up(store).failures == []
