"""What a reader yields, and what it may ask of the import that it reads for."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from idr.domain.documents import Document
from idr.domain.identifiers.scheme import Scheme
from idr.errors import FileRefused, InvalidInput, UnknownNamespace
from idr.imports.models import ImportOptions
from idr.registry import Registry

Outcome = Literal["created", "updated", "unchanged", "skipped", "refused"]
# A row either has work left to do, or has its outcome already.
Kind = Literal["registration", "record", "scheme", "rules", Outcome]

Note = tuple[str, str]  # a field, and a message

_MAX_COLUMNS = 2000  # in a report, beside those that were used


class Source(NamedTuple):
    """A file or a sheet, and the column that each field came from."""

    file: str
    sheet: str = ""
    columns: Mapping[str, str] = {}
    header: Sequence[str] = ()  # the names of its rows' `cells`


class Row(NamedTuple):
    source: int
    number: int  # as a spreadsheet numbers it; in JSON, the line or the place in the array
    kind: Kind
    data: Document
    notes: Sequence[Note] = ()
    cells: Sequence[str] = ()  # as the table had them, for the file of refused rows
    locations: Document | None = None  # if only the store can tell which record it is for
    retired: int = 0  # links that its write retired

    def settled(self, outcome: Outcome, *notes: Note) -> "Row":
        # The cause of a refusal is all that its row needs to say.
        if outcome == "refused":
            return Row(self.source, self.number, outcome, {}, list(notes), self.cells)
        return Row(self.source, self.number, outcome, {}, [*self.notes, *notes])

    def refused_naming(self, *notes: Note) -> "Row":
        """Refused while it is read. Its data still names a record, in which nothing is retired."""
        return self._replace(kind="refused", notes=list(notes))

    def refused_for(self, error: InvalidInput) -> "Row":
        return self.settled("refused", *((fault.field, fault.message) for fault in error.faults))


def refused(source: int, number: int, field: str, message: str) -> Row:
    return Row(source, number, "refused", {}, [(field, message)])


class ImportContext:
    """The state of one import while its files are read."""

    def __init__(self, registry: Registry, options: ImportOptions) -> None:
        self.registry = registry
        self.options = options
        self.sources: list[Source] = []
        self.remarks: list[tuple[int, str]] = []  # about a whole source
        self.preview: dict[str, Any] | None = None  # of the first table
        self.uses: dict[tuple[str, str], dict[str, str | None]] = {}  # by file, sheet and column
        self._remarked: set[tuple[str, ...]] = set()
        self.new_schemes: dict[str, Scheme] = {}  # which the file itself brings
        self._schemes: dict[str, Scheme | None] = {}
        self._default: str | None = options.namespace or None

    def add_source(self, source: Source) -> int:
        self.sources.append(source)
        return len(self.sources) - 1

    def remark(self, source: Source, message: str, column: str = "") -> None:
        """Warn, once, of a whole file, sheet or column."""
        if (said := (source.file, source.sheet, column, message)) not in self._remarked:
            self._remarked.add(said)
            about = Source(source.file, source.sheet, {"": column})
            self.remarks.append((self.add_source(about), message))

    def columns(self) -> list[Document]:
        """What became of each column. Of several tables, each column says which it is in."""
        found: list[Document] = []
        for (file, sheet), uses in self.uses.items():
            table = {"file": file, **({"sheet": sheet} if sheet else {})}
            where = table if len(self.uses) > 1 else {}
            found += ({"name": name, "use": use, **where} for name, use in uses.items())
        return [column for n, column in enumerate(found) if n < _MAX_COLUMNS or column["use"]]

    def find_scheme(self, namespace: str) -> Scheme | None:
        if namespace not in self._schemes:
            if len(self._schemes) >= 10_000:
                raise FileRefused("The file names over 10,000 namespaces: is the column right?")
            self._schemes[namespace] = self.registry.schemes.find(namespace)
        return self._schemes[namespace] or self.new_schemes.get(namespace)

    def default_scheme(self) -> Scheme | None:
        """The scheme named in the options; else the only one; else the default namespace's."""
        if self._default is None:
            namespaces = self.registry.schemes.namespaces()
            only = namespaces[0] if len(namespaces) == 1 else None
            self._default = only or self.registry.settings.default_namespace
        return self.find_scheme(self._default)

    def require_default_scheme(self) -> Scheme:
        if scheme := self.default_scheme():
            return scheme
        if self.options.namespace:
            raise FileRefused(str(UnknownNamespace(self.options.namespace)))
        known = ", ".join(self.registry.schemes.namespaces()) or "none yet"
        raise FileRefused(f"The file names no namespace, so give one. Registered: {known}.")
