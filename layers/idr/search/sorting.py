"""The orders that results come in, and the cursor that marks a position in one."""

import base64
from contextlib import suppress
from typing import Literal, NamedTuple

from idr.domain import documents
from idr.domain.text import without_surrogates
from idr.errors import InvalidInput
from idr.search.filters import Condition
from idr.search.shards import ShardFile

Sort = Literal[
    "key", "-key", "number", "-number", "description", "-description", "updated", "-updated"
]

_VALUES = {
    "key": "''",
    "number": "number",
    "description": "substr(words, 1, 60)",
    "updated": "substr(updated_at, 1, 60)",
}


class Position(NamedTuple):
    """Where a result stands in an order: the value that it sorts by, and its object key."""

    value: str
    object_key: str  # it orders equal values


class Cursor(NamedTuple):
    """Where the next page starts: among the records named by key, or after a position."""

    named: int = 0  # how many of the records named by key are on earlier pages
    position: Position | None = None


class Order(NamedTuple):
    """A sort order, as SQL."""

    value: str  # as SQL
    is_reversed: bool

    @classmethod
    def for_sort(cls, sort: Sort) -> "Order":
        """Return the order for a `sort` parameter, such as `-updated`."""
        return cls(_VALUES[sort.removeprefix("-")], sort.startswith("-"))

    @property
    def is_by_key(self) -> bool:
        return self.value == _VALUES["key"]

    @property
    def sql(self) -> str:
        """The terms of the ORDER BY clause."""
        columns = ["n"] if self.is_by_key else [self.value, "n"]
        return ", ".join(column + " DESC" * self.is_reversed for column in columns)

    def after(self, file: ShardFile, position: Position) -> Condition:
        """Return the condition for the rows that come after a position."""
        if self.is_reversed:
            sign, n = "<", file.count_to(position.object_key, with_it=False)
        else:
            sign, n = ">", file.count_to(position.object_key) - 1
        if self.is_by_key:
            return Condition(f"n {sign} {n}")
        return Condition(f"({self.value}, n) {sign} (?, {n})", (position.value,))

    def before(self, file: ShardFile, position: Position) -> Condition:
        """Return the condition for the rows that come before a position."""
        return self._replace(is_reversed=not self.is_reversed).after(file, position)


def encode(sort: Sort, cursor: Cursor) -> str:
    """Return a cursor as the text that a client sends back."""
    document = {"sort": sort, "named": cursor.named, "place": list(cursor.position or ())}
    return base64.urlsafe_b64encode(documents.dump(document)).decode().rstrip("=")


def decode(sort: Sort, text: str) -> Cursor:
    """Return the cursor that `encode` wrote. Refuse other text, or a cursor of another order."""
    if not text:
        return Cursor()
    with suppress(ValueError, TypeError):
        document = documents.load(base64.b64decode(text + "=" * (-len(text) % 4), b"-_", True))
        named, position = documents.number(document, "named"), documents.texts(document, "place")
        if document.get("sort") == sort and named >= 0:
            return Cursor(named, Position(*map(without_surrogates, position)) if position else None)
    raise InvalidInput.at("cursor", "is not one that this search gave")
