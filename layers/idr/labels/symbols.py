"""Encodes a URL as a QR code or a Data Matrix, with Zint."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import zint

from idr.errors import InvalidInput
from idr.labels.style import LEVELS, Style

_DARK = re.compile("1+")


class Symbol(NamedTuple):
    """A code as a square grid of modules, in which 1 is dark."""

    rows: list[str]  # of 0 and 1, from the top, with the quiet zone

    @property
    def side(self) -> int:
        return len(self.rows)

    def runs(self) -> Iterator[tuple[int, int, int]]:
        """Yield the column, row and length of each horizontal line of dark modules."""
        for y, row in enumerate(self.rows):
            yield from ((run.start(), y, len(run[0])) for run in _DARK.finditer(row))


def encode(url: str, style: Style) -> Symbol:
    """Return the symbol for a URL. Raise `InvalidInput` if the URL is too long for one."""
    code = zint.Symbol()
    if style.symbology == "qr":
        code.symbology = zint.Symbology.QRCODE
        code.option_1 = LEVELS.index(style.error_correction or "M") + 1
    else:
        # A Digital Link goes in a plain Data Matrix, with no FNC1.
        code.symbology = zint.Symbology.DATAMATRIX
        code.option_3 = int(zint.DataMatrixOptions.SQUARE)
    try:
        code.encode(url.encode())
    except RuntimeError:
        raise InvalidInput.at("path", "is too long for this kind of code") from None
    edge = "0" * style.margin
    rows = [edge + row + edge for row in _rows(code)]
    blank = ["0" * len(rows[0])] * style.margin
    return Symbol(blank + rows + blank)


def _rows(code: zint.Symbol) -> Iterator[str]:
    """Yield the code's rows as text of 0 and 1.

    Zint packs eight modules in a byte, with the leftmost as its lowest bit.
    """
    packed = code.encoded_data
    assert packed is not None
    assert packed.shape is not None
    data, stride = packed.tobytes(), packed.shape[1]
    for start in range(0, code.rows * stride, stride):
        bits = int.from_bytes(data[start : start + stride], "little")
        yield f"{bits:0{code.width}b}"[::-1]
