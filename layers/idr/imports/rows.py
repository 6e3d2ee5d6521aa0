"""The `Row` that every reader yields, and the `ImportContext` that the readers share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from idr.domain import Document, Scheme
from idr.errors import FileRefused, InvalidInput, UnknownNamespace
from idr.imports.models import ImportOptions
from idr.registry import Registry
from idr.services.effects.watch import Effects

Outcome = Literal["created", "updated", "unchanged", "skipped", "refused"]
# A row either has work left to do, or has its outcome already.
RowKind = Literal["registration", "record", "scheme", "rules", "other", Outcome]

FieldMessage = tuple[str, str]  # the field that a message is about, and the message

# A member of a row's link: the title that it gets if it is new. A stored link keeps its own.
FIRST_TITLE = "firstTitle"

# A member of a row that came from a linkset, which spells targets and media types in its own way.
IN_LINKSET = "inLinkset"

_MAX_COLUMNS = 2000  # in a report, beside those that were used


class Source(NamedTuple):
    """A file or a sheet, and the column that each field came from."""

    file: str
    sheet: str = ""
    columns: Mapping[str, str] = {}
    header: Sequence[str] = ()  # the names of its rows' `cells`


class Row(NamedTuple):
    """One item of a file, on its way from a reader to the report.

    A table's row with several links becomes several of these, with the same `number`.
    """

    source: int  # an index into the import's `sources`
    number: int  # as a spreadsheet numbers it; in JSON, the line or the place in the array
    kind: RowKind
    data: Document  # such as a registration or an exported record, as `kind` says
    messages: Sequence[FieldMessage] = ()  # why it was refused; with any other outcome, warnings
    cells: Sequence[str] = ()  # as the table had them, for the file of refused rows
    locations: Document | None = None  # where its record may be: see `chunking.former_locations`
    retired: int = 0  # links that its write retired
    effects: Effects | None = None  # of its record's write. Only one row of a record has them.

    def with_outcome(self, outcome: Outcome, *messages: FieldMessage) -> "Row":
        """Return the row as finished: with its outcome and more messages, and without its data.

        A refusal drops earlier warnings, since its cause is all that the row needs to say.
        """
        if outcome == "refused":
            return Row(self.source, self.number, outcome, {}, list(messages), self.cells)
        return Row(self.source, self.number, outcome, {}, [*self.messages, *messages])

    def refused_with_data(self, *messages: FieldMessage) -> "Row":
        """Return the row as refused, but keep its data, which names a record.

        `replace` then retires nothing in that record.
        """
        return self._replace(kind="refused", messages=list(messages))

    def refused_for(self, error: InvalidInput) -> "Row":
        """Return the row as refused, with a message for each of the error's faults."""
        return self.with_outcome("refused", *((f.field, f.message) for f in error.faults))


def inner_document(row: Row) -> Document:
    """Return what a backup's row of the kind `other` holds under its one member."""
    ((name, document),) = row.data.items()
    if not (isinstance(document, dict) and document.keys() & {"namespace", "namespaces"}):
        raise InvalidInput.at(name, "must be an object with a namespace")
    return document


def refused(source: int, number: int, field: str, message: str) -> Row:
    """Make a refused row, for an item that could not be read at all."""
    return Row(source, number, "refused", {}, [(field, message)])


class ImportContext:
    """The state of one import while its files are read."""

    def __init__(self, registry: Registry, options: ImportOptions) -> None:
        self.registry = registry
        self.options = options
        self.sources: list[Source] = []
        self.warnings: list[tuple[int, str]] = []  # each with the index of its source
        self.file_rows = 0  # as the files have them: one of those may give several `Row`s
        self._last_place: tuple[object, ...] = ()
        self.preview: dict[str, Any] | None = None  # of the first table
        self.column_uses: dict[
            tuple[str, str], dict[str, str | None]
        ] = {}  # by file, sheet and column
        self._warned: set[tuple[str, ...]] = set()
        self.new_schemes: dict[str, Scheme] = {}  # which the file itself brings
        self.replaced_schemes: set[str] = set()  # those of them that replace a stored one
        self._schemes: dict[str, Scheme | None] = {}
        self._default_namespace: str | None = options.namespace or None

    def add_source(self, source: Source) -> int:
        """Register a file or a sheet, and return the index that its rows give as `source`."""
        self.sources.append(source)
        return len(self.sources) - 1

    def count_file_rows(self, rows: Iterable[Row]) -> None:
        """Add rows that have just been read to `file_rows`."""
        for row in rows:
            source = self.sources[row.source]
            place = (source.file, source.sheet, row.number)
            self.file_rows += place != self._last_place
            self._last_place = place

    def warn(self, source: Source, message: str, column: str = "") -> None:
        """Add a warning about a whole file, sheet or column, unless it has been given already."""
        if (warning := (source.file, source.sheet, column, message)) not in self._warned:
            self._warned.add(warning)
            about = Source(source.file, source.sheet, {"": column})
            self.warnings.append((self.add_source(about), message))

    def columns(self) -> list[Document]:
        """List what each column was used for. With several tables, each says which it is in."""
        columns: list[Document] = []
        for (file, sheet), uses in self.column_uses.items():
            table = {"file": file, **({"sheet": sheet} if sheet else {})}
            where = table if len(self.column_uses) > 1 else {}
            columns += ({"name": name, "use": use, **where} for name, use in uses.items())
        return [column for n, column in enumerate(columns) if n < _MAX_COLUMNS or column["use"]]

    def find_scheme(self, namespace: str) -> Scheme | None:
        """Return a namespace's stored scheme, or else the one that the file brings, if any."""
        if namespace not in self._schemes:
            if len(self._schemes) >= 10_000:
                raise FileRefused("The file names over 10,000 namespaces: is the column right?")
            self._schemes[namespace] = self.registry.schemes.find(namespace)
        if namespace in self.replaced_schemes:
            return self.new_schemes[namespace]
        return self._schemes[namespace] or self.new_schemes.get(namespace)

    def default_scheme(self) -> Scheme | None:
        """Return the scheme for rows that name no namespace.

        It is the one that the options name; else the only one; else the default namespace's.
        """
        if self._default_namespace is None:
            namespaces = self.registry.schemes.namespaces()
            only = namespaces[0] if len(namespaces) == 1 else None
            self._default_namespace = only or self.registry.settings.default_namespace
        return self.find_scheme(self._default_namespace)

    def require_default_scheme(self) -> Scheme:
        """Return the default scheme, or refuse the file if there is none."""
        if scheme := self.default_scheme():
            return scheme
        if self.options.namespace:
            raise FileRefused(str(UnknownNamespace(self.options.namespace)))
        known = ", ".join(self.registry.schemes.namespaces()) or "none yet"
        raise FileRefused(f"The file names no namespace, so give one. Registered: {known}.")
