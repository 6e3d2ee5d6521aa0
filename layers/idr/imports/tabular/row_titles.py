"""Reads a link's title from the first of its columns that has one."""

from collections.abc import Sequence
from functools import lru_cache

from idr.domain import Document
from idr.imports.columns.header import Cells
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.columns.wide_headers import LinkKind
from idr.imports.rows import FIRST_TITLE, FieldMessage
from idr.imports.synonyms import languages, table
from idr.imports.synonyms.matching import is_one_of
from idr.imports.tabular.fields import free_text
from idr.imports.values import cells

_MAX_PRODUCTS = 100_000  # beyond these, only the row before is remembered


class TitleReader:
    """Reads the titles of a table's rows, which it must be given in order."""

    def __init__(self, layout: ColumnLayout) -> None:
        self._layout = layout
        self._order = lru_cache(maxsize=256)(layout.title_order)
        names = enumerate(layout.header)
        self._handle = next((i for i, name in names if is_one_of(name, table.PRODUCT_HANDLE)), None)
        self._language = layout.fields["hreflang"] if layout.has_titles_by_language else None
        self._products: dict[str, dict[int, object]] = {}  # by handle: its titles, by column
        self._product: dict[int, object] = {}
        self._last = ""

    @property
    def is_simple(self) -> bool:
        """Whether a filled cell in a link's best column is always its title."""
        return self._handle is None and self._language is None

    def has_one_column(self, kind: LinkKind) -> bool:
        """Return True if a link of this kind has nowhere else to look for a title."""
        return sum(map(len, self._order(kind))) < 2

    def start_row(self, values: Cells) -> None:
        """Remember a product's first row, since a shop leaves its variants' titles empty."""
        if self._handle is None:
            return
        handle = cells.text(values[self._handle])
        own = {i: values[i] for i in self._layout.title_columns if cells.text(values[i])}
        if own and handle and len(self._products) < _MAX_PRODUCTS:
            self._products.setdefault(handle, own)
        self._product = (
            own
            or self._products.get(handle)
            or (self._product if handle and handle == self._last else {})
        )
        self._last = handle

    def read(self, kind: LinkKind, values: Cells, warnings: list[FieldMessage]) -> Document:
        """Return the member that gives a link its title, if the row has one."""
        if self._language is not None and not kind.languages:
            tags = languages.tags(cells.text(values[self._language])[:100])
            kind = kind._replace(languages=tags or ())
        own, others = self._order(kind)
        for row in ({index: values[index] for index in (*own, *others)}, self._product):
            if (index := _first_filled(row, [*own, *others])) is not None:
                # An empty cell keeps a stored title, which another language's must not replace.
                member = FIRST_TITLE if own and index not in own else "title"
                return {member: self._text(row[index], warnings)}
        return {}

    def _text(self, value: object, warnings: list[FieldMessage]) -> str:
        messages: list[str] = []
        cells.require_value(value, text := cells.text(value), messages)
        title = free_text(value, text, messages)
        if not self._layout.is_export:
            warnings += (("title", message) for message in messages)
        return title


def _first_filled(row: dict[int, object], indexes: Sequence[int]) -> int | None:
    """Return the first of these columns that has text. A stand-in such as `n/a` comes last."""
    filled = [index for index in indexes if cells.text(row.get(index))]
    return min(filled, key=lambda i: is_one_of(cells.text(row[i]), table.NOTHING), default=None)
