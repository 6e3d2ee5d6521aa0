"""Checking that a logo is a small raster image. SVG could hold a script."""

import base64
import io
import re

MOST_BYTES = 64 * 1024
_MOST_PIXELS = 1024  # on a side
_DATA_URL = re.compile(r"data:image/(png|jpeg|webp);base64,([A-Za-z0-9+/]+={0,2})")


def problem(logo: str) -> str:
    """Say why a `data:` URL cannot be a logo, or return nothing."""
    if not (match := _DATA_URL.fullmatch(logo)):
        return "must be a PNG, JPEG or WebP image, as a data: URL in base64" if logo else ""
    if len(match[2]) * 3 // 4 > MOST_BYTES + 2:
        return f"is over the limit of {MOST_BYTES // 1024} kB"
    from PIL import Image  # few requests have a logo

    try:
        with Image.open(io.BytesIO(base64.b64decode(match[2])), formats=[match[1]]) as image:
            if max(image.size) > _MOST_PIXELS:
                return f"is over the limit of {_MOST_PIXELS:,} pixels on a side"
            image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return f"is not a whole {match[1].upper()} image"
    return ""
