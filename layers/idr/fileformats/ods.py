"""Reads OpenDocument spreadsheets, whose cells carry both a value and the text that is shown."""

import re
from collections.abc import Iterator
from datetime import datetime, time
from itertools import groupby
from typing import IO
from xml.etree.ElementTree import Element

from idr.fileformats import formulas, sheets
from idr.fileformats.cell_ranges import CellRange, MergedCells
from idr.fileformats.formulas import Hyperlink, HyperlinkEvaluator
from idr.fileformats.sheets import Cell, SheetRow, Worksheet
from idr.fileformats.xml_stream import attributes, elements, local_name

_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_MAX_REPEATS = 10_000  # of a row with values: a few bytes must not stand for millions of rows
_FRACTION = re.compile(r"(\d+ +)?\d+/\d+")

RowOrColumn = tuple[str, Element]  # its tag, and the element
_SheetId = tuple[int, str, str]  # its position, name and style


class _Styles:
    """The names of the styles that hide a sheet, strike a cell out, or format it as text."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self.struck: set[str] = set()
        self.text: set[str] = set()

    def add(self, kind: str, style: Element) -> None:
        given = {k: v for part in style.iter() for k, v in attributes(part).items()}
        name = attributes(style).get("name", "")
        if given.get("display") == "false":
            self.hidden.add(name)
        if given.get("text-line-through-style", "none") != "none":
            self.struck.add(name)
        if kind == "text-style" or given.get("data-style-name") in self.text:
            self.text.add(name)


def read_ods(content: IO[bytes]) -> Iterator[Worksheet]:
    """Yield the sheets in a workbook's `content.xml`."""
    styles = _Styles()
    for (_, name, style), parts in groupby(_parts(content, styles), lambda pair: pair[0]):
        reader = _OdsSheetReader(name, styles)
        rows = reader.rows(part for _, part in parts)
        yield Worksheet(name, style in styles.hidden, rows, reader.hidden_columns.copy)


def _parts(content: IO[bytes], styles: _Styles) -> Iterator[tuple[_SheetId, RowOrColumn]]:
    """Yield each row and column with its sheet, and collect the styles on the way."""
    sheet = (0, "", "")
    wanted = ("style", "text-style", "table-column", "table-row")
    for name, element in elements(content, wanted, opened=("table",)):
        if name == "table":
            given = attributes(element)
            sheet = (sheet[0] + 1, given.get("name", ""), given.get("style-name", ""))
        elif name.endswith("style"):
            styles.add(name, element)
        else:
            yield sheet, (name, element)


class _OdsSheetReader:
    def __init__(self, name: str, styles: _Styles) -> None:
        self.hidden_columns: set[int] = set()
        self._name = name
        self._styles = styles
        self._column_styles: list[str] = []

    def rows(self, parts: Iterator[RowOrColumn]) -> Iterator[SheetRow]:
        evaluator, merged = HyperlinkEvaluator(), MergedCells()
        number = 1
        for name, element in parts:
            given = attributes(element)
            is_hidden = given.get("visibility", "visible") != "visible"
            if name == "table-column":
                self._add_columns(given, is_hidden)
                continue
            row = SheetRow(number, [], is_hidden)
            links, spans = self._fill(row, element)
            evaluator.evaluate(row, links)
            number += max(int(given.get("number-rows-repeated", 1)), 1)
            is_filled = any(cell not in (None, "") for cell in row.cells)
            if is_filled and number - row.number > _MAX_REPEATS:
                raise sheets.UnreadableWorkbook(
                    f"row {row.number} is repeated over {_MAX_REPEATS:,} times"
                )
            for repeat in range(row.number, number) if is_filled else ():
                copy = SheetRow(repeat, row.cells.copy(), is_hidden)
                merged.fill(copy, spans if repeat == row.number else [])
                yield copy

    def _add_columns(self, given: dict[str, str], is_hidden: bool) -> None:
        start = len(self._column_styles)
        count = min(int(given.get("number-columns-repeated", 1)), sheets.MAX_COLUMNS - start)
        self._column_styles += [given.get("default-cell-style-name", "")] * count
        if is_hidden:
            self.hidden_columns.update(range(start, start + count))

    def _fill(self, row: SheetRow, xml: Element) -> tuple[dict[int, Hyperlink], list[CellRange]]:
        """Put the cells into `row`, and return its hyperlink formulas and its merged ranges."""
        links, spans = {}, []
        end = 0
        for cell in xml:
            given = attributes(cell)
            start, end = end, end + max(int(given.get("number-columns-repeated", 1)), 1)
            if local_name(cell.tag) != "table-cell":
                continue  # it lies under a merged cell
            down, across = (int(given.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
            if down > 1 or across > 1:
                bottom, right = row.number + down - 1, start + across - 1
                spans.append(CellRange(row.number, bottom, start, right))
            if (value := self._value(cell, given, start)) is not None:
                for column in range(start, end):
                    sheets.put_cell(row.cells, column, value)
                if link := formulas.parse_hyperlink(given.get("formula", ""), row.number):
                    links[start] = link
        return links, spans

    def _value(self, cell: Element, given: dict[str, str], column: int) -> object:
        paragraphs = [child for child in cell if local_name(child.tag) == "p"]  # not its comments
        if not paragraphs and "value-type" not in given:
            return sheets.uncalculated_cell(self._name) if "formula" in given else None
        value = _typed(given, "\n".join(map(_text, paragraphs)))
        anchors = (a for p in paragraphs for a in p.iter() if local_name(a.tag) == "a")
        link = next((attributes(anchor).get("href", "") for anchor in anchors), "")
        style = given.get("style-name") or "".join(self._column_styles[column : column + 1])
        extras = {
            "link": "" if link.startswith("#") else link,
            "is_text": style in self._styles.text and isinstance(value, str),
            "is_struck": style in self._styles.struck,
        }
        return sheets.with_attributes(value, **extras) if any(extras.values()) else value


def _typed(given: dict[str, str], shown: str) -> object:
    # LibreOffice's own `value-type` follows the standard one, and alone knows of errors.
    match given.get("value-type"):
        case "error":
            return sheets.error_cell(shown)
        case "boolean":
            return given.get("boolean-value") == "true"
        case "date":
            return datetime.fromisoformat(given["date-value"][:19])
        case "time":
            return time()
        case "float" | "percentage" | "currency":
            return _number(float(given["value"]), shown.strip())
    return shown or given.get("string-value", "")


def _number(value: float, shown: str) -> object:
    number = int(value) if value.is_integer() else value
    if shown in ("", str(number)) or shown.startswith("#"):  # a narrow column shows ###
        return number
    is_fraction = _FRACTION.fullmatch(shown) and not value.is_integer()
    return Cell(number, sheets.FRACTION if is_fraction else shown)


def _text(element: Element) -> str:
    if space := _SPACES.get(local_name(element.tag)):
        return space * min(int(attributes(element).get("c", 1)), 100)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
