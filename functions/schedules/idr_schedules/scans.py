"""The scheduled function that adds scan events to the daily totals that reports read."""

from typing import Any

from idr import registry
from idr.errors import StorageError
from idr.scan_reports import aggregate

# Short of the schedule's five minutes, so that runs seldom overlap. The last batch may run over.
_SECONDS = 240


def handle(event: object, context: Any) -> dict[str, int]:
    """Add up the scans in the inbox. What one run does not finish, the next does."""
    added = aggregate.add_up(registry.current().store, _SECONDS)
    if added.failures:
        raise StorageError(f"Some scans wait in the inbox. {' '.join(added.failures[:10])}")
    return {"scans": added.scans}
