"""Finds the rows in a JSON file that is one object, such as `{"count": 2, "products": [...]}`."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from idr.domain import Document

_DEEPEST = 3  # as in `data.products.items`
_MAX_ARRAYS = 100
# The arrays of the documents that we read whole.
_OWN_ARRAYS = frozenset({"responses", "applicationIdentifiers", "links", "identified_by"})


def wrapped_rows(document: Document, is_readable: Callable[[Document], bool]) -> list[Any] | None:
    """Return the array that holds a document's rows, or None if there is no array of objects.

    That is the longest whose first object `is_readable`, or failing that the longest.
    """
    arrays = sorted(_arrays(document, _DEEPEST), key=len, reverse=True)[:_MAX_ARRAYS]
    return next((rows for rows in arrays if is_readable(rows[0])), arrays[0] if arrays else None)


def longest_array(events: Iterable[tuple[str, str, Any]]) -> str:
    """Return the ijson prefix of the items of a file's longest array of objects, or "".

    It is for a file that is too large to load.
    """
    lengths: Counter[str] = Counter()
    for prefix, event, _ in events:
        if event == "start_map" and prefix.endswith(".item"):
            names = prefix.split(".")[:-1]
            if names[0] in _OWN_ARRAYS:
                return ""
            is_counted = prefix in lengths or len(lengths) < _MAX_ARRAYS
            if is_counted and len(names) <= _DEEPEST and "item" not in names[1:]:
                lengths[prefix] += 1
    return lengths.most_common(1)[0][0] if lengths else ""


def _arrays(document: Document, depth: int) -> Iterator[list[Any]]:
    for member in document.values():
        if isinstance(member, list) and member and isinstance(member[0], dict):
            yield member
        elif isinstance(member, dict) and depth > 1:
            yield from _arrays(member, depth - 1)
