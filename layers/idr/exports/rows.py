"""A scheme or a record as an export has it: a JSON line, or a table's row for each link."""

from collections.abc import Callable
from contextlib import suppress

from idr.domain import Link, Record, Scheme, brands, documents
from idr.domain.documents import FORMAT_VERSION
from idr.domain.links import validity
from idr.domain.links.link import DEFAULT_FLAGS
from idr.domain.records import history
from idr.errors import DamagedObject
from idr.fileformats.sheets import Cell
from idr.imports.synonyms.matching import is_one_of
from idr.imports.synonyms.table import ERRORS
from idr.imports.values import cells, export_cells
from idr.registry import Registry

OnDamage = Callable[[DamagedObject], None]

_RECORD_COLUMNS = (
    "namespace",
    "identificationKeyType",
    "identificationKey",
    "qualifierPath",
    "itemDescription",
    "recordActive",
)
_LINK_MEMBERS = (
    *("linkType", "targetUrl", "title", "mimeType", "hreflang", "context", "active", "fwqs"),
    *(*DEFAULT_FLAGS, "accessRole", "encryptionMethod", "method", "rel", "public", *validity.DATES),
)
# A link's other members have columns of their own names.
_COLUMN_OF_MEMBER = {"method": "linkMethod", "rel": "linkRel", "public": "linkPublic"}
COLUMNS = (*_RECORD_COLUMNS, *(_COLUMN_OF_MEMBER.get(name, name) for name in _LINK_MEMBERS))
CSV_COLUMNS = (*COLUMNS, export_cells.VERSION_COLUMN)


def scheme_line(scheme: Scheme) -> str:
    """Return a scheme as a line of JSON, without the result of this store's audit."""
    document = brands.without_brands(scheme).document  # they have lines of their own
    portable = {name: value for name, value in document.items() if name != "surveyed"}
    return json_line(portable | {"formatVersion": FORMAT_VERSION})


def record_line(registry: Registry, record: Record, on_damage: OnDamage) -> str:
    """Return a record as a line of JSON, with its whole history, including what is archived."""
    try:
        entries = tuple(registry.records.history(record))
    except DamagedObject as damage:
        on_damage(damage)
        entries = record.history
    known = history.predecessors(record)
    whole = record._replace(history=entries, archived_version=0, predecessors=known)
    return json_line(whole.to_document())


def export_rows(record: Record) -> list[list[str]]:
    """Return a CSV export's row for each link. It is for programs, so cells are as stored."""
    rows = (_row(record, link, export_cells.write_key, _cell) for link in record.links)
    return [[*row, export_cells.VERSION] for row in rows]


def csv_rows(record: Record) -> list[list[str]]:
    """Return a CSV row for each link, guarded so that a spreadsheet changes no value."""
    return [_row(record, link, cells.guarded_key, _preserved_cell) for link in record.links]


def sheet_rows(record: Record) -> list[list[str]]:
    """Return a workbook's row for each link. Its cells are text, so few need guarding."""
    return [_row(record, link, _text_key, _text_cell) for link in record.links]


def json_line(document: object) -> str:
    """Return a document as one line of a backup."""
    return documents.dump(document).decode() + "\n"


def _row(
    record: Record, link: Link, key: Callable[[str], str], cell: Callable[[object], str]
) -> list[str]:
    identifier, members = record.identifier, link.to_document()
    rest = (identifier.qualifier_path, record.description, record.active)
    is_short_ai = len(identifier.ai) == 2 and identifier.ai.isdigit()  # import restores its 0
    return [
        cell(identifier.namespace),
        identifier.ai if is_short_ai else cell(identifier.ai),
        key(record.key),
        *map(cell, (*rest, *(members.get(name) for name in _LINK_MEMBERS))),
    ]


def _cell(value: object) -> str:
    return cells.guarded(value if isinstance(value, str) else cells.text(value))


def _preserved_cell(value: object) -> str:
    text = value if isinstance(value, str) else cells.text(value)
    return text if isinstance(value, bool) else cells.preserved(text)


def _text_cell(value: object) -> str:
    """Return a value as text, with an apostrophe only where an import would misread it."""
    text = value if isinstance(value, str) else cells.text(value)
    is_misread = cells.unguarded(text) != text or is_one_of(text, ERRORS)
    return cells.preserved(text) if is_misread else text


def _text_key(key: str) -> str:
    with suppress(cells.Unrecoverable):
        if cells.key(Cell(key, is_text=True)) == key:
            return key
    return cells.guarded_key(key)
