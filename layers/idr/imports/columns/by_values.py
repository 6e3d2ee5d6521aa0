"""Chooses each field's column, and looks at the values where the names leave it open."""

import re
from collections.abc import Sequence

from idr.imports.columns import wide_headers
from idr.imports.columns.by_name import ColumnFinder, Columns, normalise
from idr.imports.columns.samples import ColumnSample
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of, mentions

KEY, URL = "identificationKey", "targetUrl"
TAKEN = "\0"  # in place of the name of a column that has its use already


class ColumnChooser:
    """Chooses the columns of one table. Those whose name is `TAKEN` are passed over."""

    def __init__(
        self, finder: ColumnFinder, names: Sequence[str], samples: Sequence[ColumnSample]
    ) -> None:
        self._finder = finder
        self._names = names
        self._samples = samples
        self.tied_keys: list[int] = []  # columns that could each be the key

    def choose(self, may_be_gtin: bool) -> Columns:
        """Return each field's column. With `may_be_gtin`, valid GTINs can mark out the key."""
        columns: Columns = {}
        mapped = self._finder.mapping
        for field in sorted(self._finder.fields, key=lambda field: field not in mapped):
            indexes = self._narrow(field, self._finder.candidates(field, self._names, columns))
            if len(indexes) == 1:
                columns[field] = indexes[0]
        if may_be_gtin and KEY not in mapped:
            self._key_by_values(columns)
        if URL not in mapped:
            self._url_by_values(columns)
        if "hreflang" not in columns and "hreflang" not in mapped:
            locales = [i for i in self._unused(columns) if is_one_of(self._names[i], table.LOCALE)]
            if locales and self._samples[locales[0]].is_languages:
                columns["hreflang"] = locales[0]
        return columns

    def _narrow(self, field: str, indexes: list[int]) -> list[int]:
        """Narrow several columns to those that are not empty, not copies and without brackets.

        A test that would leave none is passed over. Brackets often say something like `(old)`.
        """
        if len(indexes) < 2:
            return indexes
        indexes = [index for index in indexes if self._samples[index].values] or indexes[:1]
        indexes = sorted({tuple(self._samples[i].texts): i for i in reversed(indexes)}.values())
        indexes = [i for i in indexes if not re.search(r"[(\[]", self._names[i])] or indexes
        return indexes[:1] if field in ("title", "description") else indexes

    def _key_by_values(self, columns: Columns) -> None:
        """Make the column of valid GTINs the key, or record a tie if there are several."""
        key = columns.get(KEY)
        if key is not None and self._holds_gtins(key):
            return
        others = {field: index for field, index in columns.items() if field != KEY}
        valid = [index for index in self._unused(others) if self._samples[index].is_gtins]
        named = [i for i in valid if self._finder.key_type_of(self._names[i]) == "01"]
        # A GLN passes a GTIN's check, and a column that says what it holds is believed.
        unnamed = [i for i in valid if not self._finder.key_type_of(self._names[i])]
        unnamed = [index for index in unnamed if not mentions(self._names[index], "gln, iln")]
        if key in unnamed and not named:
            return
        if best := self._narrow(KEY, named or unnamed):
            columns.pop(KEY, None)
            columns |= {KEY: best[0]} if len(best) == 1 else {}
            self.tied_keys = best if len(best) > 1 else []

    def _holds_gtins(self, index: int) -> bool:
        """Return True if a column is named for GTINs and has digits, even spoilt ones."""
        has_digits = any(re.search(r"\d{3}|\dE", text) for text in self._samples[index].texts)
        return has_digits and self._finder.key_type_of(self._names[index]) == "01"

    def _url_by_values(self, columns: Columns) -> None:
        """Choose the URL column by its values, if the names gave none that has URLs.

        `Destination` may hold a country, while `Page` beside it holds the URLs.
        """
        sample = self._samples[columns[URL]] if URL in columns else None
        if sample and (sample.has_urls or not sample.values):
            return
        if sample is None and self._finder.candidates(URL, self._names, columns):
            return  # several have the name
        with_urls = [index for index in self._unused(columns) if self._samples[index].is_urls]
        likely = [index for index in with_urls if self._is_neutral_name(self._names[index])]
        if len(likely) == 1:
            columns[URL] = likely[0]

    def _is_neutral_name(self, name: str) -> bool:
        is_neutral = wide_headers.parse_url_header(name, self._finder.scheme) == wide_headers.PLAIN
        is_unnamed = re.fullmatch(r"(column\d*)?", normalise(name)) is not None
        return is_neutral or is_unnamed or URL in self._finder.fields_of(name)

    def _unused(self, columns: Columns) -> list[int]:
        taken = set(columns.values())
        return [i for i, name in enumerate(self._names) if i not in taken and name != TAKEN]
