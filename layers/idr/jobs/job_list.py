"""Jobs by time: an empty object for each, whose key says when it began and of what kind it is."""

import re
from collections.abc import Callable
from datetime import datetime
from itertools import islice

from idr.errors import InvalidInput
from idr.stores import Store

Filter = Callable[[str], bool]  # of a job's kind

_FOLDER = "_imports/by-time/"
_NAME = re.compile(r"\d{14}-(?P<id>[0-9a-f]{24})(?:-(?P<kind>[a-z]+))?", re.ASCII)


def add(store: Store, job_id: str, kind: str, created_at: str) -> None:
    """Add a job to the list."""
    # Keys list in ascending order, so the time is inverted to put the newest first.
    age = 10**14 - int(datetime.fromisoformat(created_at).timestamp() * 1000)
    store.put(f"{_FOLDER}{age}-{job_id}" + ("" if kind == "import" else f"-{kind}"), b"{}")


def page(store: Store, cursor: str, limit: int, is_wanted: Filter) -> tuple[list[str], str | None]:
    """Return a page of job ids, newest first, and the cursor of the next page."""
    if cursor and not _NAME.fullmatch(cursor):
        raise InvalidInput.at("cursor", "is not one that a listing gave")
    keys = store.keys(_FOLDER, _FOLDER + cursor if cursor else "")
    names = filter(None, (_NAME.fullmatch(key.removeprefix(_FOLDER)) for key in keys))
    wanted = list(islice((n for n in names if is_wanted(n["kind"] or "import")), limit + 1))
    return [name["id"] for name in wanted[:limit]], wanted[limit - 1][0] if wanted[limit:] else None
