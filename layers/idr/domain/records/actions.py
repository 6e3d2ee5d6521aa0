"""An entry of a record's history in short: when, who, and one word for what they did."""

from datetime import UTC, datetime
from typing import NamedTuple

from idr import clock
from idr.domain.records.history_entry import HistoryEntry
from idr.domain.text import without_surrogates

JOBS = ("import", "undo", "retarget", "rollback")

# An entry is named for its change to the record itself, or else for the first of these that it has.
_OF_LINKS = {
    "hard_deleted": "link_deleted",
    "soft_deleted": "link_retired",
    "created": "link_added",
    "updated": "link_changed",
}


class Action(NamedTuple):
    """What one version of a record did. Its fields are columns of the search index."""

    at: str
    version: int
    by_id: str
    by_name: str
    action: str  # such as `link_added` or `record_moved`, or for a job its kind
    job: str  # the id of the job that wrote it, if any


def of_entry(entry: HistoryEntry) -> Action:
    """Return an entry in short. Another program's may name nobody, or no time."""
    by = entry["by"] if isinstance(entry.get("by"), dict) else {}
    kind = next((name for name in JOBS if name in entry), "")
    job = _text(entry.get("writeId")) if kind else ""
    return Action(
        _moment(entry.get("updatedAt")),
        min(entry["version"], 2**63 - 1),
        _text(by.get("id")),
        _text(by.get("name")),
        action=kind if job else _name(entry),
        job=job,
    )


def is_by(by_id: str, by_name: str, wanted: str) -> bool:
    """Return True if an author has this id, name or subject. With "", anyone does."""
    return wanted in ("", by_id, by_name) or by_id.endswith("#" + wanted)


def _name(entry: HistoryEntry) -> str:
    if "restoredVersion" in entry:
        return "record_restored"
    done = [_text(change.get("action")) for change in entry["changes"] if isinstance(change, dict)]
    if own := next((action for action in done if action.startswith("record_")), ""):
        return own
    return next((name for action, name in _OF_LINKS.items() if action in done), "record_updated")


def _moment(value: object) -> str:
    """Return a time as `clock` writes one, so that it sorts as text."""
    text = _text(value)
    try:
        moment = datetime.fromisoformat(text)
        is_ours = len(text) == len("2024-09-02T06:19:58.783Z") and text.endswith("Z")
        return text if is_ours else clock.timestamp(moment.replace(tzinfo=moment.tzinfo or UTC))
    except (ValueError, OverflowError):
        return ""


def _text(value: object) -> str:
    return without_surrogates(value) if isinstance(value, str) else ""
