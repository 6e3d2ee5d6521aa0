"""Expanding a path that ends in a compressed segment. Each decoder is loaded when needed."""

import re
from itertools import chain

from idr.errors import InvalidInput, quoted
from idr.gs1.primary_keys import KEYS
from idr.gs1.syntax import pad

_BASE_64 = re.compile(r"[A-Za-z0-9_-]{3,}")
_KEY_AIS = {name: ai for ai, key in KEYS.items() for name in (ai, key.shortcode)}


def expand(segments: list[str]) -> tuple[list[str], str]:
    """Return the uncompressed path's segments and query, or raise `InvalidInput`.

    A key type and a key may stand before the compressed segment.
    """
    *head, segment = segments
    if not head and segment.startswith(("eh", "ex")):
        from idr.gs1 import epc

        pairs, query = epc.decode(segment)
        return list(chain.from_iterable(pairs)), query
    form = "is not an identifier, which has the form /{namespace}/{key type}/{key}"
    message = f"{quoted(segment)} has no value after it" if head else form
    if _BASE_64.fullmatch(segment) and (not head or head[0] in _KEY_AIS):
        from idr.gs1 import decompression

        key = [(_KEY_AIS[head[0]], pad(_KEY_AIS[head[0]], head[1]))] if head else []
        try:
            pairs, query = decompression.decode(segment, key)
        except ValueError as error:
            message += f"; nor is it a compressed Digital Link: {error}"
        else:
            return list(chain.from_iterable(pairs)), query
    raise InvalidInput.at("path", message, "syntax")
