"""Timestamps as the data model writes them."""

import time
from datetime import UTC, datetime
from functools import lru_cache


def timestamp(moment: datetime | None = None) -> str:
    """Return a moment, or now, as text that sorts, such as 2024-09-02T06:19:58.783Z."""
    if moment is None:
        second, millisecond = divmod(time.time_ns() // 1_000_000, 1000)
        return f"{_to_the_second(second)}.{millisecond:03}Z"
    return moment.astimezone(UTC).isoformat(timespec="milliseconds")[:-6] + "Z"


@lru_cache(maxsize=1)  # an import asks thousands of times a second
def _to_the_second(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))
