"""Reads Office Open XML workbooks (.xlsx), transitional or strict.

openpyxl gives hyperlinks, merged cells and hidden rows only with the whole workbook in memory,
gives a formula or its result but not both, and reads no strict workbook.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from idr.fileformats import cell_ranges, formulas, number_formats, packages, sheets
from idr.fileformats.formulas import Hyperlink, HyperlinkEvaluator
from idr.fileformats.number_formats import CellStyle
from idr.fileformats.sheets import SheetRow, UnreadableWorkbook, Worksheet
from idr.fileformats.xlsx_parts import XlsxParts, is_on, rich_text, unescaped
from idr.fileformats.xml_stream import attributes, local_name

_PLAIN = CellStyle()
_NUMBER = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?\s*", re.ASCII | re.IGNORECASE)


def read_xlsx(archive: ZipFile) -> Iterator[Worksheet]:
    """Yield the workbook's worksheets, hidden ones too."""
    with closing(XlsxParts(archive)) as parts:
        main = _main_part(parts)
        related = list(parts.related(main))
        usual = [("", kind, f"xl/{kind}.xml") for kind in ("sharedStrings", "styles")]
        by_kind = {kind: part for _, kind, part in (*usual, *related) if part in parts.package}
        parts.strings_part = by_kind.get("sharedStrings", "")
        styles = parts.styles(by_kind["styles"]) if "styles" in by_kind else []
        worksheets = {name: part for name, kind, part in related if kind == "worksheet"}
        elements = parts.elements(main, "workbookPr", "calcPr", "sheet")
        listed = [(name, attributes(element)) for name, element in elements]
        settings = {k: v for name, given in listed if name != "sheet" for k, v in given.items()}
        for name, given in listed:
            if name == "sheet" and (part := worksheets.get(given.get("id", ""))):
                reader = _XlsxSheetReader(parts, styles, settings, given["name"])
                rows = cell_ranges.apply_ranges(reader.rows(part), parts.ranges(part))
                is_hidden = given.get("state", "visible") != "visible"
                yield Worksheet(given["name"], is_hidden, rows, reader.hidden_columns.copy)


def _main_part(parts: XlsxParts) -> str:
    listed = {kind: part for _, kind, part in parts.related("")}
    main = listed.get("officeDocument", packages.XLSX_USUAL_MAIN)
    if main.endswith(".bin"):
        raise UnreadableWorkbook("it is a binary workbook (.xlsb). Save it as .xlsx")
    if main.startswith(("word/", "ppt/")):
        raise UnreadableWorkbook(
            "it is a document or a presentation. Copy its table into a spreadsheet"
        )
    return main


class _XlsxSheetReader:
    def __init__(
        self, parts: XlsxParts, styles: list[CellStyle], settings: dict[str, str], name: str
    ) -> None:
        self.hidden_columns: set[int] = set()
        self._parts = parts
        self._styles = {str(number): style for number, style in enumerate(styles)}
        self._is_1904 = is_on(settings.get("date1904"))
        # Programs that cannot calculate write 0 as each result, and ask for a recalculation.
        self._no_results = ("", "0") if is_on(settings.get("fullCalcOnLoad")) else ("",)
        self._name = name
        self._shared: dict[str, Hyperlink] = {}  # formulas that were filled down

    def rows(self, part: str) -> Iterator[SheetRow]:
        evaluator = HyperlinkEvaluator()
        number = 0
        for name, element in self._parts.elements(part, "col", "row"):
            is_hidden = is_on(element.get("hidden"))
            if name == "col":
                last = min(int(element.get("max", 0)), sheets.MAX_COLUMNS) if is_hidden else 0
                self.hidden_columns.update(range(max(int(element.get("min", 1)) - 1, 0), last))
                continue
            number = int(element.get("r", number + 1))
            row = SheetRow(number, [], is_hidden)
            evaluator.evaluate(row, self._fill(row, element))
            if row.cells:
                yield row

    def _fill(self, row: SheetRow, element: Element) -> dict[int, Hyperlink]:
        """Put the cells into `row`, and return its hyperlink formulas by column."""
        links = {}
        column = -1
        for cell in element:
            place = cell.get("r")
            column = formulas.column_number(place.rstrip("0123456789")) if place else column + 1
            members = {local_name(member.tag): member for member in cell}
            if members and (value := self._value(cell, members)) is not None:
                sheets.put_cell(row.cells, column, value)
                if "f" in members and (link := self._hyperlink(members["f"], row.number)):
                    links[column] = link
        return links

    def _value(self, cell: Element, members: dict[str, Element]) -> object:
        kind, style = cell.get("t", "n"), self._styles.get(cell.get("s", "0"), _PLAIN)
        if "is" in members:
            return number_formats.text_cell(rich_text(members["is"]), style)
        text = members["v"].text or "" if "v" in members else ""
        if "f" in members and ("v" not in members or (kind == "n" and text in self._no_results)):
            return sheets.uncalculated_cell(self._name)
        return self._typed(kind, text, style) if text else None

    def _typed(self, kind: str, text: str, style: CellStyle) -> object:
        match kind:
            case "s":
                return number_formats.text_cell(self._parts.string(text), style)
            case "n" if _NUMBER.fullmatch(text):  # some programs leave text without its type
                return number_formats.number_cell(float(text), style, self._is_1904)
            case "b":
                return is_on(text)
            case "e":
                return sheets.error_cell(text)
            case "d":
                return datetime.fromisoformat(text if "-" in text else f"1899-12-30T{text}")
        return number_formats.text_cell(unescaped(text), style)

    def _hyperlink(self, formula: Element, number: int) -> Hyperlink | None:
        group = formula.get("si", "")
        if not formula.text:
            return self._shared.get(group)
        link = formulas.parse_hyperlink(formula.text, number)
        if link and group:
            self._shared[group] = link
        return link
