"""Workbooks. Every visible sheet that has a key and a URL column is read."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from idr.errors import FileRefused, quoted
from idr.fileformats import workbooks
from idr.fileformats.sheets import Sheet
from idr.imports.columns import wide_headers
from idr.imports.columns.header import find_header
from idr.imports.columns.mapping import Layout
from idr.imports.readers import tables
from idr.imports.rows import ImportContext, Row, Source
from idr.imports.values import cells

# Resolver CE's template shows labels in its rows, and keeps their codes on these sheets.
# By sheet: the field, the label's column and the code's column.
_LOOKUP_SHEETS = {
    "LinkTypes": ("linkType", 0, 1),
    "Languages": ("hreflang", 1, 0),
    "Contexts": ("context", 0, 1),
    "MediaTypes": ("mimeType", 0, 1),
}
_HIDDEN = "is hidden, and was read all the same"


class _Page:
    """A sheet, and what its first rows show."""

    def __init__(self, reading: ImportContext, sheet: Sheet, source: Source) -> None:
        self._reading = reading
        self.sheet = sheet
        self.source = source
        found = tables.finder(reading)
        self._top = list(islice(sheet.rows, tables.TOP_ROWS))
        self._cells = [row.cells for row in self._top]
        header = find_header(found, self._cells)
        # Cells cannot shift here, so one beyond the header is in a column with no name.
        width = max(map(len, self._cells), default=0)
        self.header = header._replace(names=header.names + [""] * (width - len(header.names)))
        self._below = self._cells[header.position + 1 :]
        self.layout = Layout(reading, found, self.header.names, self._below)

    @property
    def is_empty(self) -> bool:
        return not any(cells.text(cell) for row in self._cells for cell in row)

    @property
    def is_meant(self) -> bool:
        """Whether it is a table of links, as against notes whose headings happen to fit."""
        has_addresses = any(sample.has_addresses for sample in self.layout.samples)
        return not self.layout.problem or (self.header.is_complete and has_addresses)

    def rows(self, lookups: tables.Lookups, names: list[str]) -> Iterator[Row]:
        tables.offer_preview(self._reading, self.layout.found, self.header, self._cells)
        if self._reading.preview:
            self._reading.preview.setdefault("sheets", names[:100])
        header = self.header.names
        try:
            table = tables.Table(self._reading, header, self.source, lookups, self._below)
        except FileRefused as error:
            if not self.source.sheet or self._reading.options.sheet:
                raise
            hint = "To leave this sheet out, name the one to read (--sheet NAME)."
            raise FileRefused(f"On the sheet {quoted(self.sheet.name)}: {error} {hint}") from None
        self._warn(table)
        width = len(header)
        for row in chain(self._top[self.header.position + 1 :], self.sheet.rows):
            yield from table.links(row.number, row.cells[:width], doubt=_HIDDEN * row.is_hidden)
            if len(row.cells) > width and any(map(cells.text, row.cells[width:])):
                self._reading.remark(self.source, "Cells to the right of the table were not read.")

    def _warn(self, table: tables.Table) -> None:
        hidden = self.sheet.hidden_columns()
        for index, use in enumerate(table.layout.uses()):
            table.account.warn(index, _HIDDEN if use and index in hidden else "")
        label = wide_headers.of_links(self.sheet.name, self.layout.found.scheme)
        said = set(table.layout.fields).union(*(link.label.members for link in table.layout.links))
        said |= {"linkType"} if self._reading.options.link_type or not self.source.sheet else set()
        if label and label.members.keys() - said and label.link_type != "gs1:pip":
            message = f"The sheet's name says {label}, but only columns are read: add one for that."
            self._reading.remark(self.source, message)


def read(reading: ImportContext, path: Path, name: str) -> Iterator[Row]:
    wanted, lookups = _survey(reading, path)
    unread: list[_Page] = []
    is_read = False
    for sheet in workbooks.sheets(path):
        if reading.options.sheet and sheet.name not in wanted:
            continue
        is_named = len(wanted) > 1 or sheet.name not in wanted
        page = _Page(reading, sheet, Source(name, sheet.name if is_named else ""))
        if sheet.name not in wanted:
            if page.is_meant:
                reading.remark(page.source, "This sheet is hidden, so it was not read.")
        elif page.is_meant:
            is_read = True
            yield from page.rows(lookups, wanted)
        elif not page.is_empty and sheet.name not in _LOOKUP_SHEETS:
            unread.append(page)
    if not is_read:
        if not unread:
            raise FileRefused("The workbook is empty.")
        # The likeliest sheet is tried, so that its refusal names its columns.
        likeliest = max(unread, key=lambda page: (page.header.score, len(page.header.names)))
        yield from likeliest.rows(lookups, wanted)
    for page in unread:
        reading.remark(page.source, f"This sheet was not read. {page.layout.problem}")


def _survey(reading: ImportContext, path: Path) -> tuple[list[str], tables.Lookups]:
    """The names of the sheets to read, and the lookups, which may come after them."""
    hidden, lookups = {}, {}
    for sheet in workbooks.sheets(path):
        hidden[sheet.name] = sheet.is_hidden
        if sheet.name in _LOOKUP_SHEETS:
            field, label, code = _LOOKUP_SHEETS[sheet.name]
            rows = (list(map(cells.text, row.cells[:2])) for row in islice(sheet.rows, 1000))
            lookups[field] = {p[label].casefold(): p[code] for p in rows if len(p) == 2 and all(p)}
    if chosen := reading.options.sheet:
        if found := [name for name in hidden if name.casefold() == chosen.casefold()]:
            return found, lookups
        known = ", ".join(map(quoted, list(hidden)[:50]))
        raise FileRefused(f"There is no sheet {quoted(chosen)}. The sheets are: {known}.")
    if all(hidden.values()):
        raise FileRefused("The workbook has no visible sheet.")
    return [name for name, is_hidden in hidden.items() if not is_hidden], lookups
