"""Sets a line of text in whichever fonts have its characters, and in the order it is read.

fpdf2 shapes a run and finds its direction, but misplaces a number that follows Arabic within a line
from left to right. So runs are put in order here.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
import noto_cjk_sans_jp_regular
from fpdf import FPDF
from fpdf.bidi import BidiParagraph
from fpdf.enums import TextDirection
from fpdf.fonts import TTFFont

# A character takes the first that has it.
_FONTS = {
    "latin": fontpkg_noto_sans.ROOT / "files" / "NotoSans[wdth,wght].ttf",
    "arabic": fontpkg_noto_sans_arabic.ROOT / "files" / "NotoSansArabic[wdth,wght].ttf",
    "cjk": noto_cjk_sans_jp_regular.FONT_PATH,
}
_REPLACEMENT = "\ufffd"
_JOINERS = "\u200c\u200d"  # Persian is misspelt without them
_VARIATION = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# A line may break after a space or a hyphen, and between ideographs, but not before their stops.
_IDEOGRAPH = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_WORD = re.compile(f"[{_IDEOGRAPH}][、。，．）」』！？ー]* ?|[^ {_IDEOGRAPH}-]*-* ?")


class _Run(NamedTuple):
    """A stretch of text in one font and one direction."""

    text: str
    font: str
    level: int  # as in Unicode's bidirectional algorithm: an odd one reads from right to left


class Typesetter:
    """Measures, wraps and writes text in a PDF. Lengths are millimetres, and font sizes points."""

    def __init__(self, pdf: FPDF) -> None:
        self._pdf = pdf
        self._characters: dict[str, frozenset[int]] = {}
        self._width_at_one_point = lru_cache(maxsize=20_000)(self._measure)
        self._run_width = lru_cache(maxsize=20_000)(self._measure_run)

    def prepared(self, text: str) -> tuple[str, list[str]]:
        """Return the text as it can be printed, and the characters that no font has.

        Those become U+FFFD. Pass text through this before any other method.
        """
        spaced = " ".join(_VARIATION.sub("", unicodedata.normalize("NFC", text)).split())
        kept = [c for c in spaced if c in _JOINERS or unicodedata.category(c) not in ("Cc", "Cf")]
        missing = dict.fromkeys(c for c in kept if not self._font_of(c))
        return "".join(_REPLACEMENT if c in missing else c for c in kept), list(missing)

    def wrap(self, text: str, width: float, points: float) -> Iterator[str]:
        """Yield the text as lines that fit the width. A wider word is broken anywhere."""
        line, room = "", width
        for word in self._words(text, width, points):
            if line and self.width(word.rstrip(), points) > room:
                yield line.rstrip()
                line, room = "", width
            line, room = line + word, room - self.width(word, points)
        if line:
            yield line.rstrip()

    def shortened(self, line: str, width: float, points: float) -> str:
        """Return the line with an ellipsis, cut so that both fit the width."""
        while line and self.width(line, points) + self.width("…", points) > width:
            line = line[:-1].rstrip()
        return line + "…"

    def width(self, text: str, points: float) -> float:
        """Return the width of the text at this font size."""
        return self._width_at_one_point(text) * points

    def write(self, line: str, x: float, baseline: float, points: float, is_rtl: bool) -> None:
        """Write one line. `x` is where it starts, which is its right end if it `is_rtl`."""
        runs = [(run, self._run_width(run) * points) for run in self._runs(line, is_rtl)]
        x -= sum(width for _, width in runs) if is_rtl else 0
        for run, width in runs:
            if self._select(run, points):
                # A cell of no height has its baseline 0.3 of the font's size below it.
                self._pdf.set_xy(x, baseline - 0.3 * self._pdf.font_size)
                self._pdf.cell(width, 0, run.text)
            else:
                self._pdf.text(x, baseline, run.text)
            x += width

    def _words(self, text: str, width: float, points: float) -> Iterator[str]:
        for word in filter(None, _WORD.findall(text)):
            yield from [word] if self.width(word.rstrip(), points) <= width else word

    def _measure(self, text: str) -> float:
        return sum(map(self._run_width, self._runs(text, is_right_to_left(text))))

    def _measure_run(self, run: _Run) -> float:
        self._select(run, 100)
        return self._pdf.get_string_width(run.text) / 100

    def _select(self, run: _Run, points: float) -> bool:
        """Select the run's font and direction. Return True if it needs shaping, which is slow."""
        has_marks = any(unicodedata.category(c).startswith("M") for c in run.text)
        is_shaped = has_marks or run.font == "arabic" or run.level % 2 == 1
        self._pdf.set_font(run.font, size=points)
        self._pdf.set_text_shaping(is_shaped, direction="rtl" if run.level % 2 else "ltr")
        return is_shaped

    def _runs(self, line: str, is_rtl: bool) -> list[_Run]:
        """Split a line into runs, in their order on the page from left to right."""
        marked = zip(line, self._fonts(line), _levels(line, is_rtl), strict=True)
        runs = [
            _Run("".join(character for character, *_ in group), *kind)
            for kind, group in groupby(marked, lambda item: item[1:])
        ]
        for level in range(max((run.level for run in runs), default=0), 0, -1):
            runs = _reversed_at(runs, level)
        return runs

    def _fonts(self, line: str) -> Iterator[str]:
        """Yield each character's font. A mark, joiner or space keeps the one before, if it can."""
        font = "latin"
        for character in line:
            keeps_font = unicodedata.category(character) in ("Mn", "Cf", "Zs")
            if not (keeps_font and self._has(font, character)):
                font = self._font_of(character)
            yield font

    def _font_of(self, character: str) -> str:
        return next((font for font in _FONTS if self._has(font, character)), "")

    def _has(self, font: str, character: str) -> bool:
        if font not in self._characters:  # a font is loaded only if some text needs it
            self._pdf.add_font(font, fname=str(_FONTS[font]))
            loaded = self._pdf.fonts[font]
            assert isinstance(loaded, TTFFont)
            self._characters[font] = frozenset(loaded.cmap)
        return ord(character) in self._characters[font]


def is_right_to_left(text: str) -> bool:
    """Return True if the text's first letter is of a script that reads from right to left."""
    kinds = map(unicodedata.bidirectional, text)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"


def _reversed_at(runs: list[_Run], level: int) -> list[_Run]:
    """Reverse each span of runs at this level or above: rule L2 of the bidirectional algorithm."""
    spans = groupby(runs, lambda run: run.level >= level)
    return [run for is_reversed, span in spans for run in list(span)[:: -1 if is_reversed else 1]]


def _levels(line: str, is_rtl: bool) -> list[int]:
    """Return each character's level in Unicode's bidirectional algorithm."""
    opposite = {"L", "EN", "AN"} if is_rtl else {"R", "AL", "AN"}
    if opposite.isdisjoint(map(unicodedata.bidirectional, line)):
        return [int(is_rtl)] * len(line)
    paragraph = BidiParagraph(line, TextDirection.RTL if is_rtl else TextDirection.LTR)
    characters = paragraph.get_characters_with_embedding_level()
    by_place = {character.character_index: character.embedding_level for character in characters}
    levels = [int(is_rtl)]
    for place in range(len(line)):
        levels.append(by_place.get(place, levels[-1]))  # the algorithm sets joiners aside
    return levels[1:]
