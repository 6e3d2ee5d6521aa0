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
_LARGE_LABEL = 45  # millimetres on its shorter side, from which its code grows with it
_LEAST_AT_A_TILL = 0.396  # GS1's smallest module
_SMALL_MODULES = (_LEAST_AT_A_TILL, 0.33, 0.25)
_NARROWEST_TEXT = 3.7  # millimetres for each point of size: a GTIN stays on one line


class Layout(NamedTuple):
    """How labels are put on sheets."""

    sizes: Sequence[LabelSize]  # the first that fits is used
    copies: int = 1
    has_outlines: bool = False
    start_at: int = 1  # the first place that is used on the first sheet


class _Box(NamedTuple):
    """A rectangle, in millimetres from a label's top left."""

    x: float
    y: float
    width: float
    height: float


def write(
    out: IO[bytes], labels: Sequence[Label], style: Style, layout: Layout, title: str
) -> list[str]:
    """Write the labels as a PDF. Return a warning for each with characters that no font has.

    A style with no module size gets one that suits the label.
    """
    sheets = _Sheets(labels, style, layout, title)
    warnings = list(sheets.fill())
    out.write(sheets.pdf.output())
    return warnings


class _Sheets:
    """Draws labels on the first size of label that all of them fit."""

    def __init__(self, labels: Sequence[Label], style: Style, layout: Layout, title: str) -> None:
        self.pdf = LabelDocument(layout.sizes[0].page, title)
        self._type = Typesetter(self.pdf)
        self._labels, self._layout = labels, layout
        self._symbols = [symbols.encode(label.url, style) for label in labels]
        modules = max(symbol.side for symbol in self._symbols)
        choices = list(_choices(layout.sizes, style, modules))
        chosen = next((c for c in choices if self._fits(c[0], modules * c[1])), None)
        if chosen is None:
            side = modules * choices[-1][1]
            problem = f"a code of {side:.1f} mm and its key do not fit on the label"
            if not style.module_size:
                raise InvalidInput.at("labelSize", f"{problem}. Choose a larger label")
            raise InvalidInput.at("moduleSize", f"{problem}. Make it smaller, or the label larger")
        self._size, self._module = chosen
        self._side = modules * self._module
        self._is_shrunk = not style.module_size and self._module < _LEAST_AT_A_TILL
        if layout.start_at > (places := self._size.per_sheet):
            raise InvalidInput.at("startAt", f"these codes need a sheet of only {places} labels")

    def fill(self) -> Iterator[str]:
        """Draw every label, and yield a warning for each with characters that no font has."""
        copies, per_sheet = self._layout.copies, self._size.per_sheet
        first = self._layout.start_at - 1
        pages = math.ceil((first + len(self._labels) * copies) / per_sheet)
        if self._is_shrunk:
            yield f"To fit, modules are {self._module:g} mm. That is too small for a shop's till."
        for number, (label, symbol) in enumerate(zip(self._labels, self._symbols, strict=True)):
            caption, missing = self._type.prepared(label.name[:_CAPTION_CHARACTERS])
            if missing := missing + self._type.prepared("".join(label.readable))[1]:
                yield _missing_font_warning(label, missing)
            for place in range(first + number * copies, first + (number + 1) * copies):
                if place == first or place % per_sheet == 0:
                    self._add_page(pages)
                x, y = self._size.corner(place % per_sheet)
                self._draw_code(symbol, x, y)
                self._draw_text(caption, label, x, y)

    def _fits(self, size: LabelSize, side: float) -> bool:
        """Return True if each label's code, whole key and first line of caption fit this size."""
        text = _boxes(size, side)[1]
        return (
            side <= min(size.width, size.height) - 2 * _PADDING
            and text.width >= _NARROWEST_TEXT * size.points
            and all(self._room(label, size, text) >= bool(label.name) for label in self._labels)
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
        if not size.paper:
            return  # a roll has no margin to write in
        footer = (
            f"Print at actual size, not to fit. Modules of {self._module:g} mm. "
            f"Labels of {size.width:.1f} × {size.height:.1f} mm. Sheet {pdf.page} of {pages}."
        )
        baseline = size.corner(size.per_sheet - 1)[1] + size.height + 3.5
        self._type.write(footer, size.corner(0)[0] + _PADDING, baseline, 6, is_rtl=False)

    def _draw_code(self, symbol: symbols.Symbol, x: float, y: float) -> None:
        size, module = self._size, self._module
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


def _choices(
    sizes: Sequence[LabelSize], style: Style, modules: int
) -> Iterator[tuple[LabelSize, float]]:
    """Yield each size of label with a module size to try on it, best first.

    `modules` is how many the largest code has on a side.
    """
    for size in sizes:
        if not style.module_size and min(size.width, size.height) >= _LARGE_LABEL:
            across, down = (0.8, 0.55) if _is_tall(size) else (0.45, 0.85)
            module = math.floor(100 * min(across * size.width, down * size.height) / modules) / 100
            yield size, max(module, style.millimetres)
        yield size, style.millimetres
    if not (style.module_size or sizes[0].paper):  # there is no larger label to turn to
        yield from ((size, module) for module in _SMALL_MODULES for size in sizes)


def _boxes(size: LabelSize, side: float) -> tuple[_Box, _Box]:
    """Return the box for the code, with its quiet zone, and the box for the text.

    The text goes below the code on a tall label, and otherwise beside it.
    """
    if _is_tall(size):
        # A small label has no room to spare.
        is_large = size.width >= _LARGE_LABEL
        top = max(_PADDING, (size.height - side) / 3) if is_large else _PADDING
        below, edge = (top + side + _PADDING, 3 * _PADDING) if is_large else (top + side, _PADDING)
        text = _Box(edge, below, size.width - 2 * edge, size.height - below - _PADDING)
        return _Box((size.width - side) / 2, top, side, side), text
    left = _PADDING + side + 1
    text = _Box(left, _PADDING, size.width - left - 1.5 * _PADDING, size.height - 2 * _PADDING)
    return _Box(_PADDING, (size.height - side) / 2, side, side), text


def _is_tall(size: LabelSize) -> bool:
    return size.height > size.width * 0.9


def _missing_font_warning(label: Label, characters: list[str]) -> str:
    first = characters[:5]
    names = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in first)
    more = f" and {len(characters) - len(first)} more" if characters != first else ""
    key = quoted(" ".join(label.readable))
    return f"{key}: no font has {names}{more}. The label has \ufffd in their place."
