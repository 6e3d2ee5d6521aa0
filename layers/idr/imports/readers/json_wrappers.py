"""Finds the rows in a JSON file that is one object, such as `{"count": 2, "products": [...]}`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from idr.domain import Document

_LONG = 100
_DEEPEST = 3  # as in `data.products.items`
_MAX_ARRAYS = 100
_ROW_NAMES = frozenset(
    {"data", "edges", "entries", "hits", "items", "nodes", "objects", "products", "records"}
    | {"results", "rows", "value"}
)
# The arrays of the documents that we read whole.
_OWN_ARRAYS = frozenset({"responses", "applicationIdentifiers", "links", "identified_by"})


class Array(NamedTuple):
    """An array of objects within a document, and the name of its member."""

    name: str
    items: list[Any]

    @property
    def is_named_as_rows(self) -> bool:
        """Whether its name is one that APIs give to a page of results."""
        return self.name.lstrip("_").lower() in _ROW_NAMES


def arrays_in(document: Document) -> list[Array]:
    """Return a document's arrays of objects, the longest first."""
    found = sorted(_arrays(document, _DEEPEST), key=lambda array: -len(array.items))
    return found[:_MAX_ARRAYS]


def longest_array(events: Iterable[tuple[str, str, Any]]) -> str:
    """Return the ijson prefix of the items of a file's longest array of objects, or "".

    It is for a file that is too large to load. If another array is long too, neither is chosen.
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
    is_clear = sum(length >= _LONG for length in lengths.values()) < 2
    return lengths.most_common(1)[0][0] if lengths and is_clear else ""


def _arrays(document: Document, depth: int) -> Iterator[Array]:
    for name, member in document.items():
        if isinstance(member, list) and member and isinstance(member[0], dict):
            yield Array(name, member)
        elif isinstance(member, dict) and depth > 1:
            yield from _arrays(member, depth - 1)
