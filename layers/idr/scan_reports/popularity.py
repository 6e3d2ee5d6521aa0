"""Says how often each record is scanned, for work that should begin with what matters most."""

from datetime import timedelta

from idr.scan_reports import date_ranges, scan_counts
from idr.stores import Store


def scans_by_record(store: Store, namespace: str, days: int = 30) -> dict[str, int]:
    """Return people's scans in the last days, by the path of the key's record.

    Sample data is left out. A very busy namespace gives only each day's thousand most scanned.
    """
    last = date_ranges.today()
    period = date_ranges.days_of(store, namespace, last - timedelta(days - 1), last)
    top = date_ranges.sums(store, period).top
    return {scan_counts.identifier_of(namespace, name).path: n for name, n in top.items()}
