"""Timestamps as the data model writes them."""

from datetime import UTC, datetime


def timestamp(moment: datetime | None = None) -> str:
    """UTC to the millisecond, such as 2024-09-02T06:19:58.783Z. These sort as text."""
    moment = datetime.now(UTC) if moment is None else moment.astimezone(UTC)
    return moment.isoformat(timespec="milliseconds")[:-6] + "Z"
