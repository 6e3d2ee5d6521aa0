"""Label sheets as PDF. Each label is a code, a caption and the readable key."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO, NamedTuple

from idr.errors import InvalidInput, quoted
from idr.labels import symbols
from idr.labels.images import POINTS_PER_MM
from idr.labels.label import Label
from idr.labels.paper_sizes import Stock
from idr.labels.pdf_document import LabelDocument
from idr.labels.style import Style
from idr.labels.typesetting import Typesetter, is_right_to_left

_PADDING = 2.0  # millimetres by which a printer may miss the label's edge
_LEADING = 1.3 / POINTS_PER_MM  # millimetres from line to line, for each point of size
_CAPTION_CHARACTERS = 400
_CAPTION_LINES = 6
_NARROWEST_TEXT = 3.7  # millimetres for each point of size: a GTIN stays on one line


class Layout(NamedTuple):
    stocks: Sequence[Stock]  # the first that fits is used
    copies: int = 1
    has_outlines: bool = False


class _Box(NamedTuple):
    """Within a label."""

    x: float
    y: float
    width: float
    height: float


def write(
    out: IO[bytes], labels: Sequence[Label], style: Style, layout: Layout, title: str
) -> list[str]:
    """Gives a warning for each label with characters that no font has."""
    sheets = _Sheets(labels, style, layout, title)
    warnings = list(sheets.fill())
    out.write(sheets.pdf.output())
    return warnings


class _Sheets:
    def __init__(self, labels: Sequence[Label], style: Style, layout: Layout, title: str) -> None:
        self.pdf = LabelDocument(layout.stocks[0].paper, title)
        self._type = Typesetter(self.pdf)
        self._labels, self._style, self._layout = labels, style, layout
        self._symbols = [symbols.encode(label.url, style) for label in labels]
        self._side = max(symbol.side for symbol in self._symbols) * style.millimetres
        stock = next(filter(self._fits, layout.stocks), None)
        if stock is None:
            problem = f"a code of {self._side:.1f} mm and its key do not fit on the label"
            raise InvalidInput.at("moduleSize", f"{problem}. Make it smaller, or the label larger")
        self._stock = stock

    def fill(self) -> Iterator[str]:
        copies, per_sheet = self._layout.copies, self._stock.per_sheet
        pages = math.ceil(len(self._labels) * copies / per_sheet)
        for number, (label, symbol) in enumerate(zip(self._labels, self._symbols, strict=True)):
            caption, missing = self._type.prepared(label.caption[:_CAPTION_CHARACTERS])
            if missing := missing + self._type.prepared("".join(label.readable))[1]:
                yield _unprintable(label, missing)
            for place in range(number * copies, (number + 1) * copies):
                if place % per_sheet == 0:
                    self._add_page(pages)
                x, y = self._stock.corner(place % per_sheet)
                self._draw_code(symbol, x, y)
                self._draw_text(caption, label, x, y)

    def _fits(self, stock: Stock) -> bool:
        """A caption may be cut short, but never a key."""
        text = _boxes(stock, self._side)[1]
        return (
            self._side <= min(stock.width, stock.height) - 2 * _PADDING
            and text.width >= _NARROWEST_TEXT * stock.points
            and all(self._room(label, stock, text) >= bool(label.caption) for label in self._labels)
        )

    def _room(self, label: Label, stock: Stock, box: _Box) -> int:
        """The lines that the key leaves for the caption."""
        return int(box.height / (stock.points * _LEADING)) - len(self._key(label, stock, box))

    def _key(self, label: Label, stock: Stock, box: _Box) -> list[str]:
        texts = (self._type.prepared(text)[0] for text in label.readable)
        return [line for text in texts for line in self._type.wrap(text, box.width, stock.points)]

    def _add_page(self, pages: int) -> None:
        pdf, stock = self.pdf, self._stock
        pdf.add_page()
        note = (
            f"Print at actual size, not to fit. Modules of {self._style.millimetres:g} mm. "
            f"Labels of {stock.width:.1f} × {stock.height:.1f} mm. Sheet {pdf.page} of {pages}."
        )
        baseline = stock.corner(stock.per_sheet - 1)[1] + stock.height + 3.5
        self._type.write(note, stock.corner(0)[0] + _PADDING, baseline, 6, is_rtl=False)

    def _draw_code(self, symbol: symbols.Symbol, x: float, y: float) -> None:
        stock, module = self._stock, self._style.millimetres
        if self._layout.has_outlines:
            self.pdf.rect(x, y, stock.width, stock.height)
        box, inset = _boxes(stock, self._side)[0], (self._side - symbol.side * module) / 2
        self.pdf.symbol(symbol, x + box.x + inset, y + box.y + inset, module)

    def _draw_text(self, caption: str, label: Label, x: float, y: float) -> None:
        stock, (_, box) = self._stock, _boxes(self._stock, self._side)
        key, is_rtl = self._key(label, stock, box), is_right_to_left(caption)
        above = self._caption(caption, box, min(self._room(label, stock, box), _CAPTION_LINES))
        lines = [(line, is_rtl) for line in above] + [(line, False) for line in key]
        leading = stock.points * _LEADING
        spare = box.height - len(lines) * leading
        gap = min(spare, leading / 3) if above else 0
        top = y + box.y + (0 if _is_tall(stock) else (spare - gap) / 2)
        for number, (line, is_line_rtl) in enumerate(lines):
            inset = (box.width - self._type.width(line, stock.points)) / 2 if _is_tall(stock) else 0
            start = box.width - inset if is_line_rtl else inset
            baseline = top + (number + 0.78) * leading + (gap if number >= len(above) else 0)
            self._type.write(line, x + box.x + start, baseline, stock.points, is_line_rtl)

    def _caption(self, caption: str, box: _Box, most: int) -> list[str]:
        lines = list(islice(self._type.wrap(caption, box.width, self._stock.points), most + 1))
        if len(lines) > most:
            lines[most - 1 :] = [
                self._type.shortened(lines[most - 1], box.width, self._stock.points)
            ]
        return lines


def _boxes(stock: Stock, side: float) -> tuple[_Box, _Box]:
    """Where the code goes, with its quiet zone, and where the text does: beside it, or below."""
    if _is_tall(stock):
        top = max(_PADDING, (stock.height - side) / 3)
        below = top + side + _PADDING
        text = _Box(
            3 * _PADDING, below, stock.width - 6 * _PADDING, stock.height - below - _PADDING
        )
        return _Box((stock.width - side) / 2, top, side, side), text
    left = _PADDING + side + 1
    text = _Box(left, _PADDING, stock.width - left - 1.5 * _PADDING, stock.height - 2 * _PADDING)
    return _Box(_PADDING, (stock.height - side) / 2, side, side), text


def _is_tall(stock: Stock) -> bool:
    return stock.height > stock.width


def _unprintable(label: Label, characters: list[str]) -> str:
    first = characters[:5]
    names = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in first)
    more = f" and {len(characters) - len(first)} more" if characters != first else ""
    key = quoted(" ".join(label.readable))
    return f"{key}: no font has {names}{more}. The label has \ufffd in their place."
