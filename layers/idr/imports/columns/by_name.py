"""Matches a table's columns to fields by their names."""

import re
from collections.abc import Collection, Mapping, Sequence

from idr.domain import Scheme
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import FileRefused, quoted
from idr.imports.columns import wide_headers
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import forms, spellings

_SHORT = {"identificationKey": "key", "targetUrl": "url", "identificationKeyType": "keyType"}
_NEEDED = ("identificationKey", "targetUrl")
_NUMBERED = ("identificationKey", "hreflang", "qualifier:")  # whose names may have "No." or "Code"
QUALIFIER = "qualifier:"

Columns = dict[str, int]
_Tier = frozenset[str]


def normalise(name: str) -> str:
    """Return a name without its letter case, its punctuation or anything in round brackets."""
    return re.sub(r"\(.*?\)|[\W_]", "", name[:200].casefold())


def short_name(field: str) -> str:
    """Return a field's name as `--map` takes it, such as `url` for `targetUrl`."""
    return _SHORT.get(field, field).removeprefix(QUALIFIER)


def columns_named(wanted: str, header: Sequence[str]) -> list[int]:
    """Return the indexes of the columns with a name: the exact matches, or else loose ones."""
    for spelling in (str.strip, str.casefold, normalise):
        matches = [index for index, name in enumerate(header) if spelling(name) == spelling(wanted)]
        if matches and spelling(wanted):
            return matches
    return []


def list_columns(header: Sequence[str]) -> str:
    """Return a sentence that lists a header's names, for a refusal."""
    return "The columns are: " + ", ".join(quoted(name) for name in header[:200] if name) + "."


class ColumnFinder:
    """Knows the names that each field's column may have under a scheme.

    A field's names come in tiers, and an earlier tier wins. `mapping` is the user's `--map`, which
    overrides them: by field, a column's name, or "" to leave the field out.
    """

    def __init__(self, scheme: Scheme | None, key_type: str, mapping: Mapping[str, str]) -> None:
        self.scheme = scheme
        self._key_types = scheme.key_types if scheme else []
        self._tiers = {field: list(map(spellings, tiers)) for field, tiers in table.FIELDS.items()}
        self._add_key_types(key_type)
        for part in scheme.names.values() if scheme else ():
            if part.type == "Q":
                self._tiers[QUALIFIER + part.shortcode] = [_own_names(part) | _synonyms(part)]
        self._ranks: dict[str, dict[str, int]] = {}
        self.mapping = {self._field(name): column.strip() for name, column in mapping.items()}

    @property
    def fields(self) -> list[str]:
        return list(self._tiers)

    def score(self, header: Sequence[str]) -> int:
        """Return how much a row looks like the header. From 1,000 it has a key and a URL."""
        fields = {field for name in header for field in self._rank(name)} - self.mapping.keys()
        fields |= {field for field, name in self.mapping.items() if columns_named(name, header)}
        links = {name: wide_headers.parse_url_header(name, self.scheme) for name in header}
        if any(kind and wide_headers.mentions_url(name) for name, kind in links.items()):
            fields.add("targetUrl")
        titles = {wide_headers.parse_title_header(name, self.scheme) for name in header}
        detail = sum(sum(map(bool, kind)) for kind in (*{*links.values()}, *titles) if kind)
        return len(fields) + min(detail, 400) + 500 * sum(field in fields for field in _NEEDED)

    def problem(self, header: Sequence[str], columns: Columns, needed: Collection[str]) -> str:
        """Return each way in which the choice of columns is ambiguous or lacks a field, or ""."""
        missing = (field for field in self._tiers if field not in columns)
        return " ".join(filter(None, (self._lack(f, header, columns, needed) for f in missing)))

    def _lack(
        self, field: str, header: Sequence[str], columns: Columns, needed: Collection[str]
    ) -> str:
        hint = f"Map one (--map {short_name(field)}=COLUMN)."
        if len(candidates := self.candidates(field, header, columns)) > 1:
            names = " and ".join(quoted(header[index]) for index in candidates[:5])
            return f"{names} could each be the {short_name(field)} column. {hint}"
        if self.mapping.get(field):
            return f"There is no column {quoted(self.mapping[field])}. {hint}"
        return f"No column holds the {short_name(field)}. {hint}" if field in needed else ""

    def candidates(self, field: str, header: Sequence[str], columns: Columns) -> list[int]:
        """Return the columns with the best name for a field, of those that are not taken."""
        if field in self.mapping:
            return columns_named(self.mapping[field], header)
        taken = set(columns.values())
        ranks = {i: self._rank(name).get(field) for i, name in enumerate(header) if i not in taken}
        best = min((rank for rank in ranks.values() if rank is not None), default=-1)
        return [index for index, rank in ranks.items() if rank == best]

    def fields_of(self, column: str) -> Collection[str]:
        """Return the fields that a column's name could stand for."""
        return self._rank(column).keys()

    def rank(self, column: str, field: str) -> int | None:
        """Return the first of a field's tiers that has a column's name, or None."""
        return self._rank(column).get(field)

    def key_type_of(self, column: str) -> str:
        """Return the AI of the key type that a column's name implies, or ""."""
        names = forms(column, True)
        return next((k.ai for k in self._key_types if names & (_own_names(k) | _synonyms(k))), "")

    def _rank(self, name: str) -> dict[str, int]:
        """Return, by field, the first tier that has this name."""
        if name not in self._ranks:
            self._ranks[name] = {
                field: rank
                for field, tiers in self._tiers.items()
                for rank, tier in reversed(list(enumerate(tiers)))
                if not tier.isdisjoint(forms(name, field.startswith(_NUMBERED)))
            }
        return self._ranks[name]

    def _field(self, name: str) -> str:
        """Return the field that the left side of a `--map` means."""
        for field in self._tiers:
            if normalise(name) in (normalise(short_name(field)), normalise(field)):
                return field
        if self.scheme and name in self.scheme.names and self.scheme.names[name].type == "Q":
            return QUALIFIER + self.scheme.names[name].shortcode
        if fields := self._rank(name):
            return next(iter(fields))
        known = ", ".join(map(short_name, self._tiers))
        raise FileRefused(f"{quoted(name)} cannot be mapped. The fields are: {known}.")

    def _add_key_types(self, key_type: str) -> None:
        """Add the names of the chosen key type, or of them all, to the key's tiers."""
        chosen = self.scheme.key_type(key_type) if self.scheme else None
        parts = [chosen] if chosen else self._key_types
        # A museum's shortcodes are everyday words: `Local` is where an object is kept.
        everyday = _NONE.union(*(spellings(k.shortcode) for k in parts if k.classified_as))
        own = _NONE.union(*map(_own_names, parts)) - everyday
        others = _NONE.union(*(spellings(table.KEY_TYPES[name]) for name in ("gtin", "accession")))
        tiers = self._tiers["identificationKey"]
        tiers[1] |= others
        tiers[1:1] = [own, _NONE.union(*map(_synonyms, parts)), everyday]


_NONE: _Tier = frozenset()


def _own_names(part: ApplicationIdentifier) -> _Tier:
    """Return the names that the scheme itself gives a part."""
    numbered = f"ai {part.ai}, {part.shortcode} number"
    return spellings(part.shortcode) | spellings(part.title) | spellings(numbered)


def _synonyms(part: ApplicationIdentifier) -> _Tier:
    """Return other names for a part, if the scheme's name for it is in the table of synonyms."""
    entries = table.QUALIFIERS if part.type == "Q" else table.KEY_TYPES
    known = (spellings(f"{shortcode}, {entry}") for shortcode, entry in entries.items())
    names = forms(part.shortcode, True) | forms(part.title, True)
    usual = next((tier for tier in known if tier & names), _NONE)
    return usual - spellings(part.shortcode) if part.classified_as else usual
