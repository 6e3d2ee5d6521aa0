"""Choosing each field's column, where the values must settle what the names leave open."""

import re
from collections.abc import Sequence

from idr.imports.columns import wide_headers
from idr.imports.columns.by_name import Columns, Finder, normal
from idr.imports.columns.samples import Sample
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of, mentions

KEY, URL = "identificationKey", "targetUrl"
TAKEN = "\0"  # in place of the name of a column that has its use already


class Chooser:
    def __init__(self, found: Finder, names: Sequence[str], samples: Sequence[Sample]) -> None:
        self._found = found
        self._names = names
        self._samples = samples
        self.rivals: list[int] = []  # columns that could each be the key

    def choose(self, may_be_gtin: bool) -> Columns:
        columns: Columns = {}
        for field in sorted(self._found.fields, key=lambda field: field not in self._found.mapping):
            free = self._narrowed(field, self._found.free(field, self._names, columns))
            if len(free) == 1:
                columns[field] = free[0]
        if may_be_gtin and KEY not in self._found.mapping:
            self._key_by_values(columns)
        if URL not in self._found.mapping:
            self._url_by_values(columns)
        if "hreflang" not in columns and "hreflang" not in self._found.mapping:
            locales = [i for i in self._unused(columns) if is_one_of(self._names[i], table.LOCALE)]
            if locales and self._samples[locales[0]].is_languages:
                columns["hreflang"] = locales[0]
        return columns

    def _narrowed(self, field: str, free: list[int]) -> list[int]:
        """Not empty, not a copy, and with no remark such as `(old)`, if one column is so."""
        if len(free) < 2:
            return free
        free = [index for index in free if self._samples[index].values] or free[:1]
        free = sorted({tuple(self._samples[i].texts): i for i in reversed(free)}.values())
        free = [index for index in free if not re.search(r"[(\[]", self._names[index])] or free
        return free[:1] if field in ("title", "description") else free

    def _key_by_values(self, columns: Columns) -> None:
        key = columns.get(KEY)
        if key is not None and self._holds_gtins(key):
            return
        others = {field: index for field, index in columns.items() if field != KEY}
        valid = [index for index in self._unused(others) if self._samples[index].is_gtins]
        named = [i for i in valid if self._found.key_type_of(self._names[i]) == "01"]
        # A GLN passes a GTIN's check, and a column that says what it holds is believed.
        unnamed = [i for i in valid if not self._found.key_type_of(self._names[i])]
        unnamed = [index for index in unnamed if not mentions(self._names[index], "gln, iln")]
        if key in unnamed and not named:
            return
        rivals = self._narrowed(KEY, named or unnamed)
        if rivals:
            columns.pop(KEY, None)
            columns |= {KEY: rivals[0]} if len(rivals) == 1 else {}
            self.rivals = rivals if len(rivals) > 1 else []

    def _holds_gtins(self, index: int) -> bool:
        """A column named for GTINs keeps its place even if a spreadsheet has spoilt them."""
        has_digits = any(re.search(r"\d{3}|\dE", text) for text in self._samples[index].texts)
        return has_digits and self._found.key_type_of(self._names[index]) == "01"

    def _url_by_values(self, columns: Columns) -> None:
        """`Destination` may hold a country, while `Page` beside it holds the addresses."""
        sample = self._samples[columns[URL]] if URL in columns else None
        if sample and (sample.has_addresses or not sample.values):
            return
        if sample is None and self._found.free(URL, self._names, columns):
            return  # several have the name
        with_urls = [index for index in self._unused(columns) if self._samples[index].is_addresses]
        likely = [index for index in with_urls if self._is_plain(self._names[index])]
        if len(likely) == 1:
            columns[URL] = likely[0]

    def _is_plain(self, name: str) -> bool:
        is_neutral = wide_headers.of_links(name, self._found.scheme) == wide_headers.PLAIN
        is_unnamed = re.fullmatch(r"(column\d*)?", normal(name)) is not None
        return is_neutral or is_unnamed or URL in self._found.fields_of(name)

    def _unused(self, columns: Columns) -> list[int]:
        taken = set(columns.values())
        return [i for i, name in enumerate(self._names) if i not in taken and name != TAKEN]
