"""The links of one row: one for each address, in each column of addresses."""

import re
from typing import NamedTuple

from idr.domain.documents import Document
from idr.imports.columns.column_report import Account
from idr.imports.columns.header import Cells
from idr.imports.columns.mapping import Layout, LinkColumn
from idr.imports.rows import Note
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of
from idr.imports.tabular import fields as converting
from idr.imports.values import cells, url_cells
from idr.imports.values.cells import Unrecoverable

# Too long for a stand-in, too short to be cut, and with no mark or space at either end.
_PLAIN_TITLE = re.compile(r"|\w[^\r]{4,1000}[\w.)]")


class Target(NamedTuple):
    source: int
    link: Document
    notes: list[Note]
    faults: list[Note]


class Targets:
    def __init__(self, layout: Layout, account: Account) -> None:
        self._layout = layout
        self._links = [(c, account.source_of(c), c.label.members) for c in layout.links]
        (first, self.first_source, members), *others = self._links
        self._sole = None if others or first.place is None else (first.place, first.title, members)

    def plain(self, values: Cells) -> Document | None:
        """The link, if the row has one column of them and nothing there needs a second look."""
        if self._sole is None:
            return None
        place, title_place, members = self._sole
        url, title = values[place], "" if title_place is None else values[title_place]
        if type(url) is not str or type(title) is not str:
            return None
        if url_cells.is_plain(url) and _PLAIN_TITLE.fullmatch(title):
            return {**members, "targetUrl": url, "title": title}
        return None

    def read(self, values: Cells, notes: list[Note]) -> list[Target]:
        targets = []
        for column, source, members in self._links:
            doubts: list[str] = []
            field = "targetUrl"
            try:
                found = self._addresses(column, values, doubts)
                if not found:
                    notes += (("", doubt) for doubt in doubts)
                    continue
                own, field = [(field, doubt) for doubt in doubts], "title"
                title = {} if column.title is None else self._title(values[column.title], own)
            except Unrecoverable as error:
                targets.append(Target(source, {}, [], [(field, str(error))]))
                continue
            for url in found:
                targets.append(Target(source, {**members, **title, "targetUrl": url}, own, []))
                own = []
        return targets

    def _addresses(self, column: LinkColumn, values: Cells, doubts: list[str]) -> list[str]:
        value: object
        if column.place is None:
            assert self._layout.template
            value = self._layout.template.fill(values, doubts)
        else:
            value = values[column.place]
        if not (text := cells.text(value)):
            return []
        cells.require_value(value, text, doubts)
        if self._layout.is_export:
            return [cells.unguarded(text)]
        if len(self._links) > 1 and is_one_of(text, table.NOTHING) and not url_cells.behind(value):
            name = self._layout.header[column.place or 0]
            doubts.append(f"has no link in {name!r}, but {text!r}")
            return []
        return url_cells.read(value, text, doubts)

    def _title(self, value: object, notes: list[Note]) -> Document:
        if not (text := cells.text(value)):
            return {}
        doubts: list[str] = []
        cells.require_value(value, text, doubts)
        title = converting.prose(value, text, doubts)
        if doubts and not self._layout.is_export:
            notes += (("title", doubt) for doubt in doubts)
        return {"title": title}


def has_an_address(targets: list[Target]) -> bool:
    return any("://" in target.link.get("targetUrl", "") for target in targets)
