"""Writes a symbol as an SVG, PNG or EPS file.

Dark modules are one filled path, so that no seam shows between rows.
"""

import math
import struct
import zlib

from idr.labels.style import DEFAULT_SCALE, SCALES, Style
from idr.labels.symbols import Symbol

POINTS_PER_MM = 72 / 25.4

_DOTS_PER_MM = 600 / 25.4


def draw(symbol: Symbol, kind: str, style: Style, scale: int | None = None) -> bytes:
    """Return the symbol as a file of this `kind`: svg, png or eps.

    `scale` is pixels for each module. If only a size in millimetres is given, a PNG has near 600
    dpi.
    """
    if kind == "eps":
        return _eps(symbol, style.millimetres)
    if size := style.module_size:
        dots = scale or min(round(size * _DOTS_PER_MM), SCALES[-1])
        return _png(symbol, dots, size) if kind == "png" else _svg(symbol, size, "mm")
    scale = scale or DEFAULT_SCALE
    return _png(symbol, scale, None) if kind == "png" else _svg(symbol, scale, "")


def _svg(symbol: Symbol, module: float, unit: str) -> bytes:
    side, size = symbol.side, f"{symbol.side * module:g}{unit}"
    path = "".join(f"M{x} {y}h{length}v1h-{length}z" for x, y, length in symbol.runs())
    # The `viewBox` counts pixels if the size does, and otherwise modules.
    box, zoom = (str(side), "") if unit else (size, f' transform="scale({module})"')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" '
        f'viewBox="0 0 {box} {box}" shape-rendering="crispEdges">'
        f'<path fill="#fff" d="M0 0h{side}v{side}H0z"{zoom}/><path d="{path}"{zoom}/></svg>\n'
    ).encode()


def _eps(symbol: Symbol, millimetres: float) -> bytes:
    """Return an EPS file in black ink alone: a black of four inks blurs if they are misaligned."""
    side, module = symbol.side, millimetres * POINTS_PER_MM
    size = side * module
    lines = [
        "%!PS-Adobe-3.0 EPSF-3.0",
        f"%%BoundingBox: 0 0 {math.ceil(size)} {math.ceil(size)}",
        f"%%HiResBoundingBox: 0 0 {size:.4f} {size:.4f}",
        "%%LanguageLevel: 2",
        "%%EndComments",
        f"gsave 1 dict begin {module:.6f} dup scale",
        "/R {moveto dup 0 rlineto 0 1 rlineto neg 0 rlineto closepath} bind def",
        f"0 0 0 0 setcmykcolor 0 0 {side} {side} rectfill 0 0 0 1 setcmykcolor newpath",
        *(f"{length} {x} {side - 1 - y} R" for x, y, length in symbol.runs()),
        "fill end grestore showpage",
        "%%EOF\n",
    ]
    return "\n".join(lines).encode()


def _png(symbol: Symbol, dots: int, millimetres: float | None) -> bytes:
    """Return a PNG of one bit for each pixel, in which a module is `dots` pixels wide.

    With `millimetres`, the width of a module, a `pHYs` chunk states the size to print at.
    """
    pixels = symbol.side * dots
    spread = {ord("1"): "0" * dots, ord("0"): "1" * dots}
    padding, length = "0" * (-pixels % 8), math.ceil(pixels / 8)
    # Each line starts with a zero byte, which says that it is not filtered.
    lines = (int(row.translate(spread) + padding, 2).to_bytes(length + 1) for row in symbol.rows)
    chunks = [(b"IHDR", struct.pack(">2I5B", pixels, pixels, 1, 0, 0, 0, 0))]
    if millimetres:
        per_metre = round(dots * 1000 / millimetres)
        chunks.append((b"pHYs", struct.pack(">2IB", per_metre, per_metre, 1)))
    chunks += [(b"IDAT", zlib.compress(b"".join(line * dots for line in lines))), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name + body + zlib.crc32(name + body).to_bytes(4)
        for name, body in chunks
    )
