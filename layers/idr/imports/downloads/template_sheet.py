"""An empty sheet for a scheme, with the columns that an import will know."""

from typing import IO

from idr.domain import Scheme
from idr.domain.identifiers import parsing
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import InvalidInput
from idr.imports.downloads.refused_rows import Format, write_csv

_LINK_COLUMNS = ("Title", "URL", "Page language", "Link type")
_GS1_NAMES = {"01": "GTIN", "10": "Lot", "21": "Serial number"}


def header(scheme: Scheme, key_type: str = "") -> list[str]:
    """Return the names of the columns for a key type, or with "" for the scheme's usual one."""
    if not key_type and not scheme.key_types:
        raise InvalidInput.at("namespace", "has no key type")
    usual = scheme.key_type("01") if scheme.is_gs1 else None
    key = parsing.find_key_type(scheme, key_type) if key_type else usual or scheme.key_types[0]
    qualifiers = filter(None, (scheme.qualifier(key, name) for name in key.qualifiers))
    # Few use a GTIN's other qualifiers, and they may be added by their shortcodes.
    common = [part for part in qualifiers if key is not usual or part.ai in _GS1_NAMES]
    return [*(_name(scheme, part) for part in (key, *common)), *_LINK_COLUMNS]


def write(out: IO[bytes], scheme: Scheme, key_type: str, kind: Format) -> None:
    """Write a CSV or XLSX file that has only the header."""
    if kind == "csv":
        write_csv(out, header(scheme, key_type), [])
        return
    from idr.fileformats import xlsx_writer  # openpyxl is slow to import

    xlsx_writer.write(out, [(header(scheme, key_type), [])])


def _name(scheme: Scheme, part: ApplicationIdentifier) -> str:
    if scheme.is_gs1:
        return _GS1_NAMES.get(part.ai) or part.shortcode.upper()
    titles = [other.title.casefold() for other in set(scheme.names.values())]
    return part.title if part.title and titles.count(part.title.casefold()) == 1 else part.shortcode
