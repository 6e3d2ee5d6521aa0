"""Rows of a table, from CSV or a workbook, as registrations of one link each."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from idr.core.documents import Document
from idr.core.identifiers import url_segment
from idr.core.links import DEFAULT_FLAGS
from idr.core.parsing import label
from idr.core.schemes import Scheme
from idr.errors import FileRefused
from idr.imports import cells
from idr.imports.readers.columns import QUALIFIER, Finder, short_name
from idr.imports.rows import Note, Reading, Row, Source, refused
from idr.imports.wildcards import WILDCARD

HEADER_SEARCH_ROWS = 30
_PREVIEW_ROWS = 5

Cells = Sequence[object]
Lookups = Mapping[str, Mapping[str, str]]  # by field: a label, and the code that it stands for


def _words(value: object) -> list[str]:
    return cells.words(cells.unguarded(cells.text(value)))


def _contexts(value: object) -> list[str]:
    parts = cells.unguarded(cells.text(value)).split("|")
    return [part.strip() for part in parts if part.strip()]


_CONVERTERS: dict[str, Callable[[object], object]] = {
    "identificationKey": cells.key,
    "context": _contexts,
    **dict.fromkeys(("hreflang", "accessRole", "method", "rel"), _words),
    **dict.fromkeys(("active", "recordActive", "fwqs", "public", *DEFAULT_FLAGS), cells.flag),
}
_ENVELOPE = frozenset(
    {"namespace", "identificationKeyType", "identificationKey", "qualifierPath", "description"}
)


class Header(NamedTuple):
    score: int
    position: int
    names: list[str]

    @property
    def is_complete(self) -> bool:
        return self.score >= 1000


def finder(reading: Reading) -> Finder:
    return Finder(reading.default_scheme(), reading.options.key_type, reading.options.map)


def find_header(found: Finder, rows: Sequence[Cells]) -> Header:
    """The row that looks most like column names: a title may stand above it."""
    names = [[cells.text(cell) for cell in row] for row in rows] or [[]]
    headers = [Header(found.score(row), position, row) for position, row in enumerate(names)]
    # Of rows in which nothing is recognised, the first of the fullest makes the best message.
    return max(headers, key=lambda h: (h.score, sum(map(bool, h.names)), -h.position))


def offer_preview(reading: Reading, found: Finder, header: Header, rows: Sequence[Cells]) -> None:
    """Keep the top of the first table, so that a person can map it even if it is refused."""
    if reading.preview is None:
        names = [name[:100] for name in header.names[:200]]
        below = [[cells.text(c)[:100] for c in r[:200]] for r in rows[header.position + 1 :]]
        guesses = found.guesses(header.names)
        reading.preview = {
            "columns": names,
            "rows": [row for row in below if any(row)][:_PREVIEW_ROWS],
            "map": {short_name(field): header.names[i][:100] for field, i in guesses.items()},
        }


class Table:
    def __init__(
        self, reading: Reading, header: list[str], source: Source, lookups: Lookups | None = None
    ) -> None:
        found = finder(reading)
        columns = found.columns(header)
        self._header = header
        self._lookups = lookups or {}
        self._scheme = reading.default_scheme()
        self._fields = [
            (field, index, cells.key if field.startswith(QUALIFIER) else _CONVERTERS.get(field))
            for field, index in columns.items()
        ]
        key_type = reading.options.key_type
        if "namespace" not in columns:
            scheme = reading.require_default_scheme()
            if "identificationKeyType" not in columns and not key_type:
                key_column = header[columns["identificationKey"]]
                key_type = found.key_type_of(key_column) or _only_key_type(scheme)
        self._defaults = {"identificationKeyType": key_type}
        if "description" in columns:
            self._defaults["description"] = ""
        names = {field: header[index] for field, index in columns.items()}
        qualifiers = [name for field, name in names.items() if field.startswith(QUALIFIER)]
        names.setdefault("qualifierPath", ", ".join(qualifiers))
        self.source = reading.add_source(source._replace(columns=names))

    def rows(self, numbered: Iterable[tuple[int, Cells]]) -> Iterator[Row]:
        return filter(None, (self.row(number, values) for number, values in numbered))

    def row(self, number: int, values: Cells) -> Row | None:
        """None for an empty row."""
        if len(values) > len(self._header) and any(map(cells.text, values[len(self._header) :])):
            message = "has more cells than the header: is a separator inside a cell unquoted?"
            return refused(self.source, number, "", message)
        given: Document = {}
        notes: list[Note] = []
        for field, index, convert in self._fields:
            value = values[index] if index < len(values) else None
            if not (text := cells.text(value)):
                continue
            if field in self._lookups:
                value = text = self._lookups[field].get(text.casefold(), text)
            try:
                given[field] = convert(value) if convert else cells.unguarded(text)
            except cells.Unrecoverable as error:
                return refused(self.source, number, field, str(error))
            if convert is cells.key and isinstance(value, float) and not value.is_integer():
                notes.append((field, f"was stored as the number {text}: check for a lost 0"))
        if not given and not any(map(cells.text, values)):
            return None
        return Row(self.source, number, "registration", self._registration(given), notes)

    def _registration(self, given: Document) -> Document:
        link: Document = {}
        data: Document = {**self._defaults, "responses": [link]}
        qualifiers = {}
        for field, value in given.items():
            if field in _ENVELOPE:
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
        return data


def qualifier_path(scheme: Scheme, key_type: str, values: Mapping[str, str]) -> str:
    """The values as a path, in the order in which the key type lists its qualifiers."""
    primary = scheme.key_type(key_type)
    order = [scheme.names.get(name) for name in primary.qualifiers] if primary else []

    def place(name: str) -> int:
        return order.index(scheme.names.get(name)) if scheme.names.get(name) in order else 0

    encoded = {n: v if WILDCARD.fullmatch(v) else url_segment(v) for n, v in values.items()}
    return "".join(f"/{url_segment(name)}/{encoded[name]}" for name in sorted(values, key=place))


def _only_key_type(scheme: Scheme) -> str:
    if len(scheme.key_types) == 1:
        return scheme.key_types[0].ai
    known = ", ".join(map(label, scheme.key_types[:20]))
    raise FileRefused(f"The file names no key type, so give one. {scheme.namespace} has: {known}.")
