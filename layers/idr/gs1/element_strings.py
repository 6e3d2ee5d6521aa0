"""Element strings, as barcodes hold them and labels print them, and their Digital Link form."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote, urlencode

from idr.errors import quoted
from idr.gs1 import ai_formats
from idr.gs1.primary_keys import KEYS, Pair
from idr.gs1.syntax import pad

SEPARATOR = "\x1d"

_BRACKETED_AI = re.compile(r"(?<!\\)\(([0-9]{2,4})\)|\[([0-9]{2,4})\]")


def from_brackets(text: str) -> list[Pair]:
    r"""Parse the printed form, `(01)...(10)...`, into AIs and values.

    A bracket that holds no AI, or is written `\(`, is part of a value.
    """
    marks = [mark for mark in _BRACKETED_AI.finditer(text) if mark[0][1:-1] in ai_formats.AIS]
    if not marks or marks[0].start():
        raise ValueError("it does not start with an Application Identifier")
    ends = [mark.start() for mark in marks[1:]] + [len(text)]
    return [
        _element(mark[0][1:-1], text[mark.end() : end].strip(SEPARATOR).replace("\\(", "("))
        for mark, end in zip(marks, ends, strict=True)
    ]


def from_raw(text: str) -> list[Pair]:
    """Parse AIs and values that are run together, as in a barcode.

    A value ends at its fixed length, or else at a separator.
    """
    pairs = []
    for run in text.split(SEPARATOR):
        while run:
            ai = next((run[:n] for n in (2, 3, 4) if run[:n] in ai_formats.AIS), None)
            if ai is None:
                raise ValueError(f"{quoted(run)} does not start with an Application Identifier")
            length = ai_formats.fixed_length(ai)
            end = len(ai) + length if length else len(run)
            pairs.append(_element(ai, run[len(ai) : end]))
            run = run[end:]
    return pairs


def arrange(elements: Iterable[Pair]) -> tuple[list[Pair], list[Pair]]:
    """Split elements into a path and a query.

    The path has the first key, with its qualifiers in their order. The query has the rest.
    """
    values: dict[str, str] = {}
    for ai, value in elements:
        if values.setdefault(ai, value) != value:
            raise ValueError(f"({ai}) is given twice")
    key = next((ai for ai in values if ai in KEYS), None)
    if key is None:
        raise ValueError("it holds no key, such as (01)")

    def fit(sequence: Sequence[str]) -> tuple[int, int]:
        given = values.keys() & set(sequence)
        return len(given & ai_formats.NOT_ATTRIBUTES), len(given)

    qualifiers = max(KEYS[key].sequences, key=fit, default=())
    path = [(ai, values.pop(ai)) for ai in (key, *qualifiers) if ai in values]
    return path, list(values.items())


def as_query(attributes: Sequence[Pair]) -> str:
    """Return data attributes as a URL's query."""
    return urlencode(attributes, safe=":/@,", errors="replace", quote_via=quote)


def _element(ai: str, value: str) -> Pair:
    value = pad(ai, value)
    if not value:
        raise ValueError(f"({ai}) has no value")
    if (length := ai_formats.fixed_length(ai)) and len(value) != length:
        raise ValueError(f"({ai}) should have {length} characters, not {len(value)}")
    return ai, value
