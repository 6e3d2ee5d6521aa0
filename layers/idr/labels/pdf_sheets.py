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
from idr.labels.paper_sizes import LabelSize
from idr.labels.pdf_document import LabelDocument
from idr.labels.style import Style
from idr.labels.typesetting import Typesetter, is_right_to_left

_PADDING = 2.0  # millimetres by which a printer may miss the label's edge
_LEADING = 1.3 / POINTS_PER_MM  # millimetres from line to line, for each point of size
_CAPTION_CHARACTERS = 400
_CAPTION_LINES = 6
_NARROWEST_TEXT = 3.7  # millimetres for each point of size: a GTIN stays on one line


class Layout(NamedTuple):
    """How labels are put on sheets."""

    sizes: Sequence[LabelSize]  # the first that fits is used
    copies: int = 1
    has_outlines: bool = False


class _Box(NamedTuple):
    """A rectangle, in millimetres from a label's top left."""

    x: float
    y: float
    width: float
    height: float


def write(
    out: IO[bytes], labels: Sequence[Label], style: Style, layout: Layout, title: str
) -> list[str]:
    """Write the labels as a PDF. Return a warning for each with characters that no font has."""
    sheets = _Sheets(labels, style, layout, title)
    warnings = list(sheets.fill())
    out.write(sheets.pdf.output())
    return warnings


class _Sheets:
    """Draws labels on the first size of label that all of them fit."""

    def __init__(self, labels: Sequence[Label], style: Style, layout: Layout, title: str) -> None:
        self.pdf = LabelDocument(layout.sizes[0].paper, title)
        self._type = Typesetter(self.pdf)
        self._labels, self._style, self._layout = labels, style, layout
        self._symbols = [symbols.encode(label.url, style) for label in labels]
        self._side = max(symbol.side for symbol in self._symbols) * style.millimetres
        size = next(filter(self._fits, layout.sizes), None)
        if size is None:
            problem = f"a code of {self._side:.1f} mm and its key do not fit on the label"
            raise InvalidInput.at("moduleSize", f"{problem}. Make it smaller, or the label larger")
        self._size = size

    def fill(self) -> Iterator[str]:
        """Draw every label, and yield a warning for each with characters that no font has."""
        copies, per_sheet = self._layout.copies, self._size.per_sheet
        pages = math.ceil(len(self._labels) * copies / per_sheet)
        for number, (label, symbol) in enumerate(zip(self._labels, self._symbols, strict=True)):
            caption, missing = self._type.prepared(label.caption[:_CAPTION_CHARACTERS])
            if missing := missing + self._type.prepared("".join(label.readable))[1]:
                yield _missing_font_warning(label, missing)
            for place in range(number * copies, (number + 1) * copies):
                if place % per_sheet == 0:
                    self._add_page(pages)
                x, y = self._size.corner(place % per_sheet)
                self._draw_code(symbol, x, y)
                self._draw_text(caption, label, x, y)

    def _fits(self, size: LabelSize) -> bool:
        """Return True if each label's code, whole key and first line of caption fit this size."""
        text = _boxes(size, self._side)[1]
        return (
            self._side <= min(size.width, size.height) - 2 * _PADDING
            and text.width >= _NARROWEST_TEXT * size.points
            and all(self._room(label, size, text) >= bool(label.caption) for label in self._labels)
        )

    def _room(self, label: Label, size: LabelSize, box: _Box) -> int:
        """Return how many lines the key leaves for the caption."""
        return int(box.height / (size.points * _LEADING)) - len(self._key_lines(label, size, box))

    def _key_lines(self, label: Label, size: LabelSize, box: _Box) -> list[str]:
        texts = (self._type.prepared(text)[0] for text in label.readable)
        return [line for text in texts for line in self._type.wrap(text, box.width, size.points)]

    def _add_page(self, pages: int) -> None:
        pdf, size = self.pdf, self._size
        pdf.add_page()
        footer = (
            f"Print at actual size, not to fit. Modules of {self._style.millimetres:g} mm. "
            f"Labels of {size.width:.1f} × {size.height:.1f} mm. Sheet {pdf.page} of {pages}."
        )
        baseline = size.corner(size.per_sheet - 1)[1] + size.height + 3.5
        self._type.write(footer, size.corner(0)[0] + _PADDING, baseline, 6, is_rtl=False)

    def _draw_code(self, symbol: symbols.Symbol, x: float, y: float) -> None:
        size, module = self._size, self._style.millimetres
        if self._layout.has_outlines:
            self.pdf.rect(x, y, size.width, size.height)
        box, inset = _boxes(size, self._side)[0], (self._side - symbol.side * module) / 2
        self.pdf.symbol(symbol, x + box.x + inset, y + box.y + inset, module)

    def _draw_text(self, caption: str, label: Label, x: float, y: float) -> None:
        size, (_, box) = self._size, _boxes(self._size, self._side)
        key, is_rtl = self._key_lines(label, size, box), is_right_to_left(caption)
        above = self._caption_lines(caption, box, min(self._room(label, size, box), _CAPTION_LINES))
        lines = [(line, is_rtl) for line in above] + [(line, False) for line in key]
        leading = size.points * _LEADING
        spare = box.height - len(lines) * leading
        gap = min(spare, leading / 3) if above else 0
        top = y + box.y + (0 if _is_tall(size) else (spare - gap) / 2)
        for number, (line, is_line_rtl) in enumerate(lines):
            inset = (box.width - self._type.width(line, size.points)) / 2 if _is_tall(size) else 0
            start = box.width - inset if is_line_rtl else inset
            baseline = top + (number + 0.78) * leading + (gap if number >= len(above) else 0)
            self._type.write(line, x + box.x + start, baseline, size.points, is_line_rtl)

    def _caption_lines(self, caption: str, box: _Box, max_lines: int) -> list[str]:
        """Wrap the caption, and end it with an ellipsis if it needs more than `max_lines`."""
        points = self._size.points
        lines = list(islice(self._type.wrap(caption, box.width, points), max_lines + 1))
        if len(lines) > max_lines:
            lines[max_lines - 1 :] = [self._type.shortened(lines[max_lines - 1], box.width, points)]
        return lines


def _boxes(size: LabelSize, side: float) -> tuple[_Box, _Box]:
    """Return the box for the code, with its quiet zone, and the box for the text.

    The text goes below the code on a tall label, and otherwise beside it.
    """
    if _is_tall(size):
        top = max(_PADDING, (size.height - side) / 3)
        below = top + side + _PADDING
        text = _Box(3 * _PADDING, below, size.width - 6 * _PADDING, size.height - below - _PADDING)
        return _Box((size.width - side) / 2, top, side, side), text
    left = _PADDING + side + 1
    text = _Box(left, _PADDING, size.width - left - 1.5 * _PADDING, size.height - 2 * _PADDING)
    return _Box(_PADDING, (size.height - side) / 2, side, side), text


def _is_tall(size: LabelSize) -> bool:
    return size.height > size.width


def _missing_font_warning(label: Label, characters: list[str]) -> str:
    first = characters[:5]
    names = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in first)
    more = f" and {len(characters) - len(first)} more" if characters != first else ""
    key = quoted(" ".join(label.readable))
    return f"{key}: no font has {names}{more}. The label has \ufffd in their place."
