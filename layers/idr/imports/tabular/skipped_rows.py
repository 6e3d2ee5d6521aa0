"""Recognises the rows of a sheet that are not meant as links, such as totals."""

from collections.abc import Sequence

from idr.imports.columns.by_values import KEY
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of, tokens
from idr.imports.values import cells


def reason(layout: ColumnLayout, row: Sequence[object]) -> str:
    """Return why a row with no URL is skipped, or "" if it is to be checked like any other."""
    texts = [cells.text(cell) for cell in row]
    key = texts[layout.columns[KEY]]
    if key and all(text == name for text, name in zip(texts, layout.header, strict=False)):
        return "repeats the header"
    if _is_total(key, texts, is_templated=layout.template is not None):
        return "is a row of totals"
    used = (*layout.columns.values(), *layout.url_columns)
    # A shop's export has a row for each further picture of a product.
    return "" if any(texts[index] for index in used) else "has no key and no URL"


def _is_total(key: str, texts: list[str], is_templated: bool) -> bool:
    words = tokens(key)
    if is_templated:  # every row has a URL, so the key alone must tell
        return is_one_of(" ".join(words), table.TOTALS)
    first = " ".join(tokens(next(filter(None, texts), "")))
    is_counted = len(key) < 8 and is_one_of(first, table.TOTALS)
    return is_counted or any(is_one_of(word, table.TOTALS) for word in (*words[:1], *words[-1:]))
