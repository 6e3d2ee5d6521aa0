"""An fpdf2 document, set up for labels. Only this module reaches past fpdf2's public names."""

from collections.abc import Iterator

from fpdf import FPDF, ViewerPreferences
from fpdf.line_break import Fragment

from idr.labels.paper_sizes import PAPERS
from idr.labels.symbols import Symbol


class LabelDocument(FPDF):
    """A PDF in millimetres, with no margins, that asks to be printed at its actual size."""

    def __init__(self, paper: str | tuple[float, float], title: str) -> None:
        super().__init__(unit="mm", format=PAPERS[paper] if isinstance(paper, str) else paper)
        self.set_title(title)
        self.set_creator("serverless-idr")
        self.viewer_preferences = ViewerPreferences(print_scaling="None")
        self.set_auto_page_break(False)
        self.set_margin(0)
        self.c_margin = 0
        self.set_draw_color(170)
        self.set_line_width(0.1)

    def symbol(self, symbol: Symbol, x: float, y: float, module: float) -> None:
        """Draw a symbol with its top left at `x`, `y`, and modules that are `module` wide.

        It is one path, since `rect` rounds each corner and leaves seams between rows.
        """
        unit, left, top = module * self.k, x * self.k, (self.h - y) * self.k
        path = " ".join(f"{column} {row} {length} 1 re" for column, row, length in symbol.runs())
        self._out(f"q 0 g {unit:.6f} 0 0 {-unit:.6f} {left:.3f} {top:.3f} cm {path} f Q")

    def _parse_chars(self, text: str, markdown: bool, **_: object) -> Iterator[Fragment]:
        """Yield the text as one fragment, so that it is shaped whole.

        fpdf2 would cut it at each vowel mark, and so unjoin Arabic.
        """
        yield Fragment(text, self._get_current_graphics_state(), self.k)
