"""Turns the rows of a table (CSV, a worksheet or flat JSON) into registrations of one link each."""

from collections.abc import Mapping, Sequence

from idr.domain import Document, Scheme
from idr.domain.identifiers.identifier import url_segment
from idr.domain.links.link import DEFAULT_FLAGS
from idr.errors import FileRefused
from idr.imports.columns import column_report, samples
from idr.imports.columns.by_name import QUALIFIER, ColumnFinder, short_name
from idr.imports.columns.header import HEADER_SEARCH_ROWS, Cells, Header
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.readers.wildcards import WILDCARD
from idr.imports.rows import FieldMessage, ImportContext, Row, Source
from idr.imports.synonyms.table import CAUSE
from idr.imports.tabular import skipped_rows
from idr.imports.tabular.fields import converter, mark_warning
from idr.imports.tabular.row_links import LinkReader, RowLink, has_full_url
from idr.imports.values import cells, export_cells, key_cells
from idr.imports.values.cells import Unrecoverable

TOP_ROWS = HEADER_SEARCH_ROWS + samples.ROWS
_TOO_LONG = "has more cells than the header: is a separator inside a cell unquoted?"
_PREVIEW_ROWS = 5
_ROWS_KEPT = 1_000_000  # these keep their cells, in case the write refuses them

CodeLists = Mapping[str, Mapping[str, str]]  # by field: a title, and the code that it stands for

_RECORD_FIELDS = frozenset(
    {"namespace", "identificationKeyType", "identificationKey", "qualifierPath", "description"}
)


def column_finder(context: ImportContext) -> ColumnFinder:
    """Return a `ColumnFinder` for the import's default scheme and options."""
    return ColumnFinder(context.default_scheme(), context.options.key_type, context.options.map)


def save_preview(
    context: ImportContext, finder: ColumnFinder, header: Header, rows: Sequence[Cells]
) -> None:
    """Save the top of the import's first table, so that a person can map it even if refused."""
    if context.preview is None:
        below = rows[header.position + 1 :]
        layout = ColumnLayout(context, finder, header.names, below)
        names = [name[:100] for name in header.names]
        texts = ([cells.text(cell)[:100] for cell in row[:200]] for row in below)
        context.preview = {
            "columns": names[:200],
            "rows": [row for row in texts if any(row)][:_PREVIEW_ROWS],
            "map": {short_name(field): names[i] for field, i in layout.columns.items()},
            "link": {
                names[index]: {"language": ",".join(kind.languages), "linkType": kind.link_type}
                for index, kind in layout.url_columns.items()
            },
            "addresses": [
                name
                for index, name in enumerate(names[:200])
                if name and (index in layout.url_columns or layout.samples[index].has_urls)
            ],
            "uses": layout.uses()[:200],
        }


class TableReader:
    """Reads the rows of one table, once it has decided what each column holds.

    `below` are the first rows under the header, whose values say what the names do not. Raises
    `FileRefused` if a column that is needed is missing or ambiguous.
    """

    def __init__(
        self,
        context: ImportContext,
        header: list[str],
        source: Source,
        code_lists: CodeLists | None = None,
        below: Sequence[Cells] = (),
    ) -> None:
        self.layout = layout = ColumnLayout(context, column_finder(context), header, below)
        if layout.problem:
            column_report.report_uses(context, layout, source)
            raise FileRefused(layout.problem)
        self.report = column_report.ColumnReport(context, layout, source)
        self._code_lists = code_lists or {}
        self._scheme = scheme = layout.finder.scheme
        self._fields = [
            (field, index, converter(field, scheme, layout.is_export))
            for field, index in layout.fields.items()
        ]
        is_gs1 = scheme is not None and scheme.is_gs1  # elsewhere both may well be 1
        self._qualifiers = [f for f in layout.fields if is_gs1 and f.startswith(QUALIFIER)]
        self._defaults = {"identificationKeyType": layout.key_type}
        if "description" in layout.fields:
            self._defaults["description"] = ""
        key_column = header[layout.fields["identificationKey"]]
        if hint := key_cells.EXACT if layout.is_export else key_cells.column_hint(key_column):
            self._defaults[key_cells.HINT] = hint
        self._is_ours = layout.is_export or CAUSE in header
        self._is_csv_export = export_cells.is_csv_export(header)
        self._links = LinkReader(layout, self.report)
        self.source = self._links.first_source

    def read_row(self, number: int, values: Cells, error: str = "", warning: str = "") -> list[Row]:
        """Return a `Row` for each link in a row of the table, and none for an empty row.

        The caller may have found a problem already: an `error` refuses the whole row, and a
        `warning` does not.
        """
        if len(values) != len(self.layout.header):
            values, is_too_long = _fit_to_header(values, len(self.layout.header))
            error = error or _TOO_LONG * is_too_long
        if self._is_csv_export:
            values = export_cells.as_usual(values, self.layout.fields["identificationKey"])
        if self.report.empty_columns and not error and self.report.check_empty_columns(values):
            self._links = LinkReader(self.layout, self.report)
        warnings: list[FieldMessage] = [("", warning)] if warning else []
        link = self._links.plain_link(values)
        links = [] if link else self._links.read_links(values, warnings)
        if not (link or error) and (self.layout.template or not has_full_url(links)):
            if not any(map(cells.text, values)):
                return []
            if reason := skipped_rows.reason(self.layout, values):
                return [Row(self.source, number, "skipped", {}, [("", reason)])]
        errors: list[FieldMessage] = []
        data, shared = self._registration(self._convert_cells(values, warnings, errors))
        errors = [("", error)] if error else errors
        kept = self.report.cells_to_keep(values) if errors or number <= _ROWS_KEPT else ()
        if errors:
            return [Row(self.source, number, "refused", data, errors, kept)]
        if link:  # by far the commonest case
            data["responses"] = [shared | link]
            return [Row(self.source, number, "registration", data, warnings, kept)]
        links = links or [RowLink(self.source, {}, [], [])]
        return _row_per_link(number, data, shared, links, warnings, kept)

    def _convert_cells(
        self, values: Cells, warnings: list[FieldMessage], errors: list[FieldMessage]
    ) -> Document:
        """Return the value of each field but the URLs and titles, and add any problems."""
        given: Document = {}
        messages: list[str] = []
        for field, index, convert in self._fields:
            if not (text := cells.text(value := values[index])):
                continue
            try:
                cells.require_value(value, text, messages)
                if field in self._code_lists:
                    value = text = self._code_lists[field].get(text.casefold(), text)
                given[field] = convert(value, text, messages)
                if text[0] == "'" and field == "identificationKey" and not self._is_ours:
                    messages += filter(None, [mark_warning(text)])
            except Unrecoverable as error:
                errors.append((field, str(error)))
            while messages:
                warnings.append((field, messages.pop(0)))
        for field in self._qualifiers:
            if field in given and given[field] == given.get("identificationKey"):
                errors.append((field, "repeats the key: is that merged across both columns?"))
        return given

    def _registration(self, given: Document) -> tuple[Document, Document]:
        """Split a row's fields into the record's members, and those that its links share."""
        link: Document = {}
        data: Document = dict(self._defaults)
        qualifiers = {}
        for field, value in given.items():
            if field in _RECORD_FIELDS:
                data[field] = value
            elif field == "recordActive":
                data["active"] = value
            elif field.startswith(QUALIFIER):
                qualifiers[field.removeprefix(QUALIFIER)] = value
            else:
                link[field] = value
        if qualifiers and self._scheme:
            path = qualifier_path(self._scheme, data["identificationKeyType"], qualifiers)
            data["qualifierPath"] = data.get("qualifierPath", "").rstrip("/") + path
        return data, link


def _fit_to_header(values: Cells, width: int) -> tuple[Cells, bool]:
    """Return a row as wide as the header, and whether it had more cells, which join the last."""
    if any(map(cells.text, values[width:])):
        return [*values[: width - 1], ",".join(map(cells.text, values[width - 1 :]))], True
    return [*values[:width], *[None] * (width - len(values))], False


def _row_per_link(
    number: int,
    data: Document,
    shared: Document,
    links: list[RowLink],
    warnings: list[FieldMessage],
    kept: Sequence[str],
) -> list[Row]:
    """Return a `Row` for each link.

    A refused link still names its record, so that `replace` retires nothing there.
    """
    rows = []
    for source, link, own, errors in links:
        if errors:
            rows.append(Row(source, number, "refused", dict(data), errors, kept))
        else:
            registration = data | {"responses": [shared | link]}
            rows.append(Row(source, number, "registration", registration, warnings + own, kept))
            warnings = []
        if len(links) > 1:  # only one link can be the default, or have the row's media type
            shared = {k: v for k, v in shared.items() if k not in (*DEFAULT_FLAGS, "mimeType")}
    return rows


def qualifier_path(scheme: Scheme, key_type: str, values: Mapping[str, str]) -> str:
    """Return qualifier values as a path, such as `/10/L7/21/3`, in the key type's order."""
    primary = scheme.key_type(key_type)
    order = [scheme.names.get(name) for name in primary.qualifiers] if primary else []

    def rank(name: str) -> int:
        return order.index(scheme.names.get(name)) if scheme.names.get(name) in order else 0

    encoded = {n: v if WILDCARD.fullmatch(v) else url_segment(v) for n, v in values.items()}
    return "".join(f"/{url_segment(name)}/{encoded[name]}" for name in sorted(values, key=rank))
