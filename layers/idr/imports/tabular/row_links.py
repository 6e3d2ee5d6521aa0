"""Reads the links of one row: one for each URL, in each column of URLs."""

import re
from typing import NamedTuple

from idr.domain import Document
from idr.imports.columns.column_report import ColumnReport
from idr.imports.columns.header import Cells
from idr.imports.columns.mapping import ColumnLayout, LinkColumn
from idr.imports.rows import FieldMessage
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of
from idr.imports.tabular.row_titles import TitleReader
from idr.imports.values import cells, url_cells
from idr.imports.values.cells import Unrecoverable

# Too long for a stand-in, too short to be cut, and with no mark or space at either end.
_PLAIN_TITLE = re.compile(r"|\w[^\r]{4,1000}[\w.)]")


class RowLink(NamedTuple):
    """One link of a row, with its warnings, or the errors that refuse it."""

    source: int
    link: Document
    warnings: list[FieldMessage]
    errors: list[FieldMessage]


class LinkReader:
    """Reads the URL and title cells of a table's rows."""

    def __init__(self, layout: ColumnLayout, report: ColumnReport) -> None:
        self._layout = layout
        self._columns = [(c, report.add_source(c), c.kind.members) for c in layout.link_columns]
        (first, self.first_source, members), *others = self._columns
        self._titles = TitleReader(layout)
        self._has_other_titles = not self._titles.has_one_column(first.kind)
        url_index, title_index = first.url_index, first.title_index
        is_plain = not others and self._titles.is_simple
        self._only = (
            (url_index, title_index, members) if is_plain and url_index is not None else None
        )

    def plain_link(self, values: Cells) -> Document | None:
        """Return the row's link if it has one URL column and needs no repair, or else None.

        This is the fast path of `read_links`.
        """
        if self._only is None:
            return None
        url_index, title_index, members = self._only
        url, title = values[url_index], "" if title_index is None else values[title_index]
        if type(url) is not str or type(title) is not str:
            return None
        if self._has_other_titles and (not title or is_one_of(title, table.NOTHING)):
            return None
        if url_cells.is_plain(url) and _PLAIN_TITLE.fullmatch(title):
            return {**members, "targetUrl": url, "title": title}
        return None

    def read_links(self, values: Cells, row_warnings: list[FieldMessage]) -> list[RowLink]:
        """Return the row's links. Warnings of a cell that gave none go into `row_warnings`."""
        links = []
        self._titles.start_row(values)
        for column, source, members in self._columns:
            messages: list[str] = []
            field = "targetUrl"
            try:
                urls = self._urls(column, values, messages)
                if not urls:
                    row_warnings += (("", message) for message in messages)
                    continue
                warnings, field = [(field, message) for message in messages], "title"
                title = self._titles.read(column.kind, values, warnings)
            except Unrecoverable as error:
                links.append(RowLink(source, {}, [], [(field, str(error))]))
                continue
            for url in urls:
                links.append(RowLink(source, {**members, **title, "targetUrl": url}, warnings, []))
                warnings = []
        return links

    def _urls(self, column: LinkColumn, values: Cells, messages: list[str]) -> list[str]:
        value: object
        if column.url_index is None:
            assert self._layout.template
            value = self._layout.template.fill(values, messages)
        else:
            value = values[column.url_index]
        if not (text := cells.text(value)):
            return []
        cells.require_value(value, text, messages)
        if self._layout.is_export:
            return [cells.unguarded(text)]
        is_wide = len(self._columns) > 1
        if is_wide and is_one_of(text, table.NOTHING) and not url_cells.hidden_url(value):
            name = self._layout.header[column.url_index or 0]
            messages.append(f"has no link in {name!r}, but {text!r}")
            return []
        return url_cells.read_urls(value, text, messages)


def has_full_url(links: list[RowLink]) -> bool:
    """Return True if any of the links has a URL with `://` in it."""
    return any("://" in row_link.link.get("targetUrl", "") for row_link in links)
