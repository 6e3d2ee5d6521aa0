"""The scheduled function that refreshes the search indexes, which were released as catalogues."""

from typing import Any

from idr import registry
from idr.errors import StorageError
from idr.search import schedule

_MARGIN_SECONDS = 60  # to save the shard that is being written
_LONGEST_SECONDS = 900


def handle(event: object, context: Any) -> None:
    """Refresh the search indexes that are due. What one run does not finish, the next continues."""
    left = context.get_remaining_time_in_millis() / 1000 if context else _LONGEST_SECONDS
    if failed := schedule.refresh_due(registry.current(), max(left - _MARGIN_SECONDS, left / 2)):
        raise StorageError(f"These catalogues were not refreshed: {', '.join(failed)}.")
