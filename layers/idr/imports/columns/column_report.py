"""Telling the report what became of a table's columns, and keeping rows that may be refused."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import date, time

from idr.fileformats.sheets import FRACTION, Cell
from idr.imports.columns import column_warnings
from idr.imports.columns.by_name import QUALIFIER
from idr.imports.columns.mapping import Layout, LinkColumn
from idr.imports.columns.samples import Sample
from idr.imports.rows import ImportContext, Source
from idr.imports.synonyms import table
from idr.imports.values import cells, url_cells

_OURS = (table.CAUSE, table.ORIGIN)
# Every row waits on disk with its cells, so of the ignored ones only enough to know it by is kept.
_IGNORED_KEPT, _IGNORED_CHARACTERS = 30, 200


class Account:
    def __init__(self, reading: ImportContext, layout: Layout, source: Source) -> None:
        self._reading = reading
        self._layout = layout
        self._source = source
        uses = layout.uses()
        ignored = [i for i, use in enumerate(uses) if not use and layout.header[i] not in _OURS]
        self.unseen = [index for index in ignored if not layout.samples[index].values]
        named = [i for i in ignored if layout.header[i] or i not in self.unseen]
        self._cut = set(named[:_IGNORED_KEPT])
        self._kept = [index for index, use in enumerate(uses) if use or index in self._cut]
        for index, caution in column_warnings.used(layout):
            self.warn(index, caution)
        for index in ignored:
            if index not in self.unseen:
                self.warn(index, column_warnings.ignored(layout, index))
        describe(reading, layout, source)

    def warn(self, index: int, message: str) -> None:
        if message:
            self._reading.remark(self._source, message, name_of(self._layout, index))

    def notice(self, row: Sequence[object]) -> bool:
        """Judge each column that has its first value only now. True if one became links."""
        layout, has_grown = self._layout, False
        for index in [index for index in self.unseen if row[index]]:
            if (sample := Sample([row[index]])).values:
                self.unseen.remove(index)
                layout.samples[index] = sample
                if index not in layout.dismissed and layout.add_links(index):
                    has_grown = True
                    self._cut.discard(index)
                    self._kept = sorted({*self._kept, index})
                else:
                    self.warn(index, column_warnings.ignored(layout, index))
                describe(self._reading, layout, self._source)
        return has_grown

    def source_of(self, link: LinkColumn) -> int:
        """Each column of links is a source of its own, so that a problem names the right one."""
        header = self._layout.header
        names = {field: header[index] for field, index in self._layout.fields.items()}
        qualifiers = [name for field, name in names.items() if field.startswith(QUALIFIER)]
        names.setdefault("qualifierPath", ", ".join(qualifiers))
        own = "URL template" if link.place is None else name_of(self._layout, link.place)
        names |= dict.fromkeys(("targetUrl", *link.label.members), own)
        if link.title is not None:
            names["title"] = header[link.title]
        kept = _distinct([name_of(self._layout, index) for index in self._kept])
        return self._reading.add_source(self._source._replace(columns=names, header=kept))

    def kept(self, row: Sequence[object]) -> list[str]:
        return [
            cell if type(cell := row[i]) is str and len(cell) < 100 else self._spelt(i, cell)
            for i in self._kept
        ]

    def _spelt(self, index: int, cell: object) -> str:
        """As text that is read as the cell was, and refused if it was."""
        if index in self._layout.labelled and (address := url_cells.behind(cell)):
            return address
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


def describe(reading: ImportContext, layout: Layout, source: Source) -> None:
    """A JSON file's objects may differ in their members, and are described together."""
    described = reading.uses.setdefault((source.file, source.sheet), {})
    names = _distinct([name_of(layout, index) for index in range(len(layout.header))])
    for index, (name, use) in enumerate(zip(names, layout.uses(), strict=True)):
        if layout.header[index] or layout.samples[index].values:
            described[name] = use or described.get(name)


def name_of(layout: Layout, index: int) -> str:
    return layout.header[index][:200] or f"Column {index + 1}"


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(f"{name} ({seen[name]})" if seen[name] > 1 else name)
    return distinct
