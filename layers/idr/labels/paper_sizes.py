"""Sheets of labels, in the sizes that they are commonly sold in. Lengths are millimetres."""

from typing import NamedTuple

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}


class LabelSize(NamedTuple):
    """A size of label, and how such labels fill a sheet of paper.

    `width` and `height` are one label's. The labels are centred on the paper, and their rows touch.
    """

    paper: str
    columns: int
    rows: int
    width: float
    height: float
    gutter: float  # between columns
    points: float  # the size of the text. At 8, digits have the 2 mm that GS1 asks for.

    @property
    def per_sheet(self) -> int:
        return self.columns * self.rows

    def corner(self, place: int) -> tuple[float, float]:
        """Return the top left of a label. Places are counted along the rows, from 0."""
        paper_width, paper_height = PAPERS[self.paper]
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
