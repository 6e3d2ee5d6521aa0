"""Judges what a column holds by its first values."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from idr.domain.identifiers import scanner_input
from idr.errors import InvalidInput
from idr.gs1 import syntax as gs1
from idr.imports.synonyms import languages, table
from idr.imports.synonyms.matching import is_one_of
from idr.imports.values import cells, url_cells
from idr.imports.values.key_cells import is_own_url

ROWS = 200

_GROUPED = re.compile(r"\d{1,3}([,.'’]\d{3}){3,}")


class ColumnSample:
    """The first cells of one column. `base` is this resolver's URL.

    `texts` has every cell as text. `values` leaves out empty cells and stand-ins such as `n/a`.
    """

    def __init__(self, column: Sequence[object], base: str = "") -> None:
        self.texts = [cells.text(value) for value in column]
        self._base = base
        pairs = zip(column, self.texts, strict=True)
        self.values = [cell for cell, text in pairs if text and not is_one_of(text, table.NOTHING)]

    @cached_property
    def has_urls(self) -> bool:
        """Whether any value is a URL."""
        return any(map(url_cells.has_url, self.values))

    @cached_property
    def is_urls(self) -> bool:
        """Whether most values are URLs."""
        return self._mostly(url_cells.has_url)

    @cached_property
    def is_gtins(self) -> bool:
        """Whether most values are valid GTINs."""
        return self._mostly(lambda value: is_gtin(value, self._base))

    @property
    def names_key_types(self) -> bool:
        """Whether its cells say what kind of key they are, as URLs and element strings do."""
        texts = map(cells.text, self.values)
        return any(is_own_url(text, self._base) or _scanned_pairs(text, "digits") for text in texts)

    @property
    def is_numbers(self) -> bool:
        """Whether most values are only digits."""
        return self._mostly(lambda value: cells.text(value).isdigit())

    @property
    def is_errors(self) -> bool:
        """Whether most values are formula errors, which give nothing to judge it by."""
        return self._mostly(lambda value: is_one_of(cells.text(value), table.ERRORS))

    @property
    def is_languages(self) -> bool:
        """Whether every value names known languages."""
        texts = [cells.text(value)[:100] for value in self.values]
        if any(map(str.isdigit, "".join(texts))):
            return False
        tag_lists = list(map(languages.tags, texts))
        is_all = all(tags and all(map(languages.is_known, tags)) for tags in tag_lists)
        return bool(tag_lists) and is_all and not self.is_switches

    @property
    def is_switches(self) -> bool:
        """Whether every value is a yes or a no, and one at least is a word, `Y` or `N`.

        Digits and other single letters are as often counts and sizes.
        """
        texts = {cells.text(value) for value in self.values}
        is_all = all(is_one_of(text, f"{table.YES}, {table.NO}") for text in texts)
        return is_all and any(t.isalpha() and (t[1:] or t in "YyNn") for t in texts)

    def _mostly(self, test: Callable[[object], bool]) -> bool:
        """Return True if most values pass. If none of the first 20 does, spare testing the rest."""
        values = self.values
        return any(map(test, values[:20])) and 2 * sum(map(test, values)) > len(values)


def is_gtin(value: object, base: str = "") -> bool:
    """Return True if a cell holds a valid GTIN: as digits, as a scan, or in a URL under `base`."""
    text = cells.text(value).lstrip("'=").strip('"').removesuffix(".0")
    if not 8 <= len(text) <= 200:
        return False
    if url_cells.looks_like_url(text) and not is_own_url(text, base):
        return False
    text = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text
    if len(text) == 8 and text.startswith(("19", "20")):
        return False  # one date in ten passes the check
    pairs = _scanned_pairs(text.zfill(12) if len(text) == 11 and text.isdigit() else text)
    return bool(pairs) and pairs[0][0] == "01" and not gs1.value_problem(*pairs[0])


def _scanned_pairs(text: str, unless_form: str = "") -> tuple[tuple[str, str], ...]:
    """Return the AIs and values in scanner input, or none if it is invalid or in `unless_form`."""
    with suppress(InvalidInput):
        if (scanned := scanner_input.parse(text)).form != unless_form:
            return scanned.pairs
    return ()
