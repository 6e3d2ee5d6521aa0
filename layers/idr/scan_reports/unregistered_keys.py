"""Caps what a day's totals keep of keys that have no record, since anyone can make one up."""

from idr.scan_reports.scan_counts import Counts

# For a namespace on one day, by the tag of such scans: how many bytes of their keys are kept.
KEPT_BYTES = {"unregistered:unknown": 16_000, "unregistered:rule": 1_000_000}
UNLISTED = "unlistedScans"  # in a day's counts: the scans whose keys were not kept


def admit(name: str, row: Counts, day: Counts) -> bool:
    """Return True if a key that is new today is to be kept, and count it in `day` either way."""
    scans, size = row.get("people", 0) + row.get("bots", 0), len(name.encode(errors="replace"))
    for tag, most in KEPT_BYTES.items():
        if row.get(tag) == scans:
            used = f"keptBytes:{tag}"
            is_kept = day.get(used, 0) + size <= most
            total, more = (used, size) if is_kept else (UNLISTED, row.get("people", 0))
            day[total] = day.get(total, 0) + more
            return is_kept
    return True
