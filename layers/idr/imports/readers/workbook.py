"""Reads workbooks: every visible sheet that has a key column and a URL column."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from idr.errors import FileRefused, quoted
from idr.fileformats import workbooks
from idr.fileformats.sheets import Worksheet
from idr.imports.columns import wide_headers
from idr.imports.columns.header import find_header
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.readers import tables
from idr.imports.rows import ImportContext, Row, Source
from idr.imports.values import cells

# Resolver CE's template shows titles in its rows, and keeps their codes on these sheets.
# By sheet: the field, the title's column and the code's column.
_CODE_SHEETS = {
    "LinkTypes": ("linkType", 0, 1),
    "Languages": ("hreflang", 1, 0),
    "Contexts": ("context", 0, 1),
    "MediaTypes": ("mimeType", 0, 1),
}
_HIDDEN = "is hidden, and was read all the same"


class _SheetTable:
    """A worksheet, with the header and the column layout that its first rows show."""

    def __init__(self, context: ImportContext, sheet: Worksheet, source: Source) -> None:
        self._context = context
        self.sheet = sheet
        self.source = source
        finder = tables.column_finder(context)
        self._top = list(islice(sheet.rows, tables.TOP_ROWS))
        self._cells = [row.cells for row in self._top]
        header = find_header(finder, self._cells)
        # Cells cannot shift here, so one beyond the header is in a column with no name.
        width = max(map(len, self._cells), default=0)
        self.header = header._replace(names=header.names + [""] * (width - len(header.names)))
        self._below = self._cells[header.position + 1 :]
        self.layout = ColumnLayout(context, finder, self.header.names, self._below)

    @property
    def is_empty(self) -> bool:
        return not any(cells.text(cell) for row in self._cells for cell in row)

    @property
    def is_link_table(self) -> bool:
        """Whether it is a table of links, and not notes whose headings happen to fit."""
        has_urls = any(sample.has_urls for sample in self.layout.samples)
        return not self.layout.problem or (self.header.is_complete and has_urls)

    def rows(self, codes: tables.CodeLists, names: list[str]) -> Iterator[Row]:
        """Yield the sheet's rows. `names` are the sheets that the preview offers."""
        tables.save_preview(self._context, self.layout.finder, self.header, self._cells)
        if self._context.preview:
            self._context.preview.setdefault("sheets", names[:100])
        header = self.header.names
        try:
            table = tables.TableReader(self._context, header, self.source, codes, self._below)
        except FileRefused as error:
            if not self.source.sheet or self._context.options.sheet:
                raise
            hint = "To leave this sheet out, name the one to read (--sheet NAME)."
            raise FileRefused(f"On the sheet {quoted(self.sheet.name)}: {error} {hint}") from None
        self._add_warnings(table)
        width = len(header)
        for row in chain(self._top[self.header.position + 1 :], self.sheet.rows):
            yield from table.read_row(
                row.number, row.cells[:width], warning=_HIDDEN * row.is_hidden
            )
            if len(row.cells) > width and any(map(cells.text, row.cells[width:])):
                self._context.warn(self.source, "Cells to the right of the table were not read.")

    def _add_warnings(self, table: tables.TableReader) -> None:
        """Warn of hidden columns that are read, and of a sheet named for a language or type."""
        layout, hidden = table.layout, self.sheet.hidden_columns()
        for index, use in enumerate(layout.uses()):
            table.report.warn(index, _HIDDEN if use and index in hidden else "")
        kind = wide_headers.parse_url_header(self.sheet.name, layout.finder.scheme)
        given = set(layout.fields).union(*(link.kind.members for link in layout.link_columns))
        given |= {"linkType"} if self._context.options.link_type or not self.source.sheet else set()
        if kind and kind.members.keys() - given and kind.link_type != "gs1:pip":
            message = f"The sheet's name says {kind}, but only columns are read: add one for that."
            self._context.warn(self.source, message)


def read_workbook(context: ImportContext, path: Path, name: str) -> Iterator[Row]:
    """Yield the rows of each sheet of links, and warn of the sheets that were not read."""
    wanted, codes = _list_sheets(context, path)
    unread: list[_SheetTable] = []
    is_read = False
    for sheet in workbooks.read_sheets(path):
        if context.options.sheet and sheet.name not in wanted:
            continue
        is_named = len(wanted) > 1 or sheet.name not in wanted
        table = _SheetTable(context, sheet, Source(name, sheet.name if is_named else ""))
        if sheet.name not in wanted:
            if table.is_link_table:
                context.warn(table.source, "This sheet is hidden, so it was not read.")
        elif table.is_link_table:
            is_read = True
            yield from table.rows(codes, wanted)
        elif not table.is_empty and sheet.name not in _CODE_SHEETS:
            unread.append(table)
    if not is_read:
        if not unread:
            raise FileRefused("The workbook is empty.")
        # The likeliest sheet is tried, so that its refusal names its columns.
        likeliest = max(unread, key=lambda table: (table.header.score, len(table.header.names)))
        yield from likeliest.rows(codes, wanted)
    for table in unread:
        context.warn(table.source, f"This sheet was not read. {table.layout.problem}")


def _list_sheets(context: ImportContext, path: Path) -> tuple[list[str], tables.CodeLists]:
    """Return the names of the sheets to read, and the code lists, which may come after them."""
    hidden, codes = {}, {}
    for sheet in workbooks.read_sheets(path):
        hidden[sheet.name] = sheet.is_hidden
        if sheet.name in _CODE_SHEETS:
            field, title, code = _CODE_SHEETS[sheet.name]
            rows = (list(map(cells.text, row.cells[:2])) for row in islice(sheet.rows, 1000))
            codes[field] = {p[title].casefold(): p[code] for p in rows if len(p) == 2 and all(p)}
    if chosen := context.options.sheet:
        if matches := [name for name in hidden if name.casefold() == chosen.casefold()]:
            return matches, codes
        known = ", ".join(map(quoted, list(hidden)[:50]))
        raise FileRefused(f"There is no sheet {quoted(chosen)}. The sheets are: {known}.")
    if all(hidden.values()):
        raise FileRefused("The workbook has no visible sheet.")
    return [name for name, is_hidden in hidden.items() if not is_hidden], codes
