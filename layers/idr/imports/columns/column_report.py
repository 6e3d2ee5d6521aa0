"""Tells the import's report what became of a table's columns.

It also chooses the cells that are kept with each row, for the file of refused rows.
"""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import date, time

from idr.fileformats.sheets import FRACTION, Cell
from idr.imports.columns import column_warnings
from idr.imports.columns.by_name import QUALIFIER
from idr.imports.columns.mapping import ColumnLayout, LinkColumn
from idr.imports.columns.samples import ColumnSample
from idr.imports.rows import ImportContext, Source
from idr.imports.synonyms import table
from idr.imports.values import cells, url_cells

_ADDED = (table.CAUSE, table.ORIGIN)  # by a file of refused rows
# Each row waits on disk with its cells, so ignored ones are cut to enough to recognise it by.
_IGNORED_KEPT, _IGNORED_CHARACTERS = 30, 200


class ColumnReport:
    """Reports the uses of one table's columns, and their warnings, when it is made.

    `empty_columns` are ignored ones that have had no value yet, and so cannot be judged.
    """

    def __init__(self, context: ImportContext, layout: ColumnLayout, source: Source) -> None:
        self._context = context
        self._layout = layout
        self._source = source
        uses = layout.uses()
        ignored = [i for i, use in enumerate(uses) if not use and layout.header[i] not in _ADDED]
        self.empty_columns = [index for index in ignored if not layout.samples[index].values]
        named = [i for i in ignored if layout.header[i] or layout.samples[i].values]
        self._cut = set(named[:_IGNORED_KEPT])
        self._kept = [index for index, use in enumerate(uses) if use or index in self._cut]
        for index, warning in column_warnings.for_used_columns(layout):
            self.warn(index, warning)
        for index in ignored:
            if layout.samples[index].values:
                self.warn(index, column_warnings.for_ignored_column(layout, index))
        report_uses(context, layout, source)

    def warn(self, index: int, message: str) -> None:
        """Add a warning about a column, unless the message is empty."""
        if message:
            self._context.warn(self._source, message, column_name(self._layout, index))

    def check_empty_columns(self, row: Sequence[object]) -> bool:
        """Judge each column whose first value is in this row. Return True if one gives links."""
        layout, has_new_links = self._layout, False
        for index in [index for index in self.empty_columns if row[index]]:
            if (sample := ColumnSample([row[index]])).values:
                self.empty_columns.remove(index)
                layout.samples[index] = sample
                if index not in layout.excluded and layout.add_url_column(index):
                    has_new_links = True
                    self._cut.discard(index)
                    self._kept = sorted({*self._kept, index})
                else:
                    self.warn(index, column_warnings.for_ignored_column(layout, index))
                report_uses(self._context, layout, self._source)
        return has_new_links

    def add_source(self, link: LinkColumn) -> int:
        """Add a `Source` for a column of links, and return its number.

        Each such column has its own, so that a problem names the right one.
        """
        layout = self._layout
        names = {field: layout.header[index] for field, index in layout.fields.items()}
        qualifiers = [name for field, name in names.items() if field.startswith(QUALIFIER)]
        names.setdefault("qualifierPath", ", ".join(qualifiers))
        own = "URL template" if link.url_index is None else column_name(layout, link.url_index)
        names |= dict.fromkeys(("targetUrl", *link.kind.members), own)
        if link.title_index is not None:
            names["title"] = layout.header[link.title_index]
        kept = _distinct([column_name(layout, index) for index in self._kept])
        return self._context.add_source(self._source._replace(columns=names, header=kept))

    def cells_to_keep(self, row: Sequence[object]) -> list[str]:
        """Return a row's cells as text, for the file of refused rows."""
        return [
            cell if type(cell := row[i]) is str and len(cell) < 100 else self._cell_text(i, cell)
            for i in self._kept
        ]

    def _cell_text(self, index: int, cell: object) -> str:
        """Return text that an import reads as it read the cell, and refuses if it refused that."""
        if index in self._layout.url_columns and (url := url_cells.hidden_url(cell)):
            return url
        value = cell.value if isinstance(cell, Cell) else cell
        if index in self._cut:
            return cells.text(cell)[:_IGNORED_CHARACTERS]
        if isinstance(value, date | time):
            return str(value)
        if isinstance(cell, Cell) and cell.shown == FRACTION:
            return "#NUM!"
        if isinstance(value, int | float) and abs(value) >= 1e15:
            return f"{value:.14E}"
        return json.dumps(value) if isinstance(value, dict) else cells.text(cell)


def report_uses(context: ImportContext, layout: ColumnLayout, source: Source) -> None:
    """Record what each column was used for.

    A JSON file's objects may differ in their members, and are described together.
    """
    described = context.column_uses.setdefault((source.file, source.sheet), {})
    names = _distinct([column_name(layout, index) for index in range(len(layout.header))])
    for index, (name, use) in enumerate(zip(names, layout.uses(), strict=True)):
        if layout.header[index] or layout.samples[index].values:
            described[name] = use or described.get(name)


def column_name(layout: ColumnLayout, index: int) -> str:
    """Return a column's name for the report, or `Column 3` if it has none."""
    return layout.header[index][:200] or f"Column {index + 1}"


def _distinct(names: list[str]) -> list[str]:
    """Number the names that repeat: `URL`, `URL (2)`."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(f"{name} ({seen[name]})" if seen[name] > 1 else name)
    return distinct
