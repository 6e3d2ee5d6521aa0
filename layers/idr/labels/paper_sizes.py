"""Sheets of labels, in the sizes that they are commonly sold in. Lengths are millimetres."""

import re
from typing import NamedTuple

from idr.errors import InvalidInput

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}

_OWN_SIZE = re.compile(
    r"(\d{1,4}(?:\.\d{1,3})?) ?[x×] ?(\d{1,4}(?:\.\d{1,3})?)(?: ?mm)?", re.I | re.A
)
_SMALLEST, _LARGEST = 10, 1000
_POINTS = (20, 13, 11, 10, 8, 7, 6, 5)


class LabelSize(NamedTuple):
    """A size of label, and how such labels fill a sheet of paper.

    `width` and `height` are one label's. The labels are centred on the paper, and their rows touch.
    """

    paper: str  # "" if each label is a page of its own, as on a roll
    columns: int
    rows: int
    width: float
    height: float
    gutter: float  # between columns
    points: float  # the size of the text. At 8, digits have the 2 mm that GS1 asks for.

    @property
    def per_sheet(self) -> int:
        return self.columns * self.rows

    @property
    def page(self) -> tuple[float, float]:
        """The width and the height of a page."""
        return PAPERS[self.paper] if self.paper else (self.width, self.height)

    def corner(self, place: int) -> tuple[float, float]:
        """Return the top left of a label. Places are counted along the rows, from 0."""
        paper_width, paper_height = self.page
        pitch = self.width + self.gutter
        left = (paper_width - self.columns * pitch + self.gutter) / 2
        top = (paper_height - self.rows * self.height) / 2
        row, column = divmod(place, self.columns)
        return left + column * pitch, top + row * self.height


# For each paper, from the smallest label up.
LABEL_SIZES = (
    LabelSize("a4", 3, 7, 63.5, 38.1, 2.54, 8),
    LabelSize("a4", 2, 4, 99.1, 67.7, 2.5, 11),
    LabelSize("a4", 2, 2, 99.1, 139, 2.5, 13),
    LabelSize("a4", 1, 1, 198, 270, 0, 20),
    LabelSize("letter", 3, 10, 66.675, 25.4, 3.175, 8),
    LabelSize("letter", 2, 5, 101.6, 50.8, 4.7625, 10),
    LabelSize("letter", 2, 3, 101.6, 84.667, 4.7625, 11),
    LabelSize("letter", 1, 1, 203.2, 254, 0, 20),
)


def label_sizes(paper: str, per_sheet: int | None) -> list[LabelSize]:
    """Return a paper's label sizes, smallest first, or only the one with `per_sheet` labels."""
    return [s for s in LABEL_SIZES if s.paper == paper and per_sheet in (None, s.per_sheet)]


def own_size(text: str) -> list[LabelSize]:
    """Return a size such as `62x29` with each size of text that suits it, largest first."""
    match = _OWN_SIZE.fullmatch(text.strip())
    width, height = map(float, match.groups()) if match else (0, 0)
    if not _SMALLEST <= min(width, height) <= max(width, height) <= _LARGEST:
        lengths = f"from {_SMALLEST} to {_LARGEST} mm"
        raise InvalidInput.at("labelSize", f"must be a width and a height {lengths}, such as 62x29")
    largest = max(8, min(width, height) / 6)
    return [
        LabelSize("", 1, 1, width, height, 0, points) for points in _POINTS if points <= largest
    ]
