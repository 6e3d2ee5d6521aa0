"""Finding which column holds what."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from idr.core.schemes import ApplicationIdentifier, Scheme
from idr.errors import FileRefused, shown

# Each field's usual names, in tiers. An earlier tier wins; two names of one tier are ambiguous.
_NAMES = {
    "identificationKey": (
        "identificationkey key",
        "identifier gtin gtin8 gtin12 gtin13 gtin14 ean ean8 ean13 upc barcode code objectnumber "
        "accessionnumber accessionno inventorynumber",
        "id sku number",
    ),
    "targetUrl": (
        "targeturl url",
        "href link linkurl target linkresource destination webpage website pageurl producturl uri",
    ),
    "title": ("title linktitle", "productname producttitle", "name label"),
    "namespace": ("namespace",),
    "identificationKeyType": ("identificationkeytype keytype",),
    "qualifierPath": ("qualifierpath qualifiers",),
    "description": (
        "itemdescription",
        "itemtitle locationname shipmentname returnableassetname retunableassetname",
        "description",
    ),
    "linkType": ("linktype",),
    "hreflang": ("hreflang", "ianalanguage", "language lang languages"),
    "context": ("context",),
    "mimeType": ("mimetype mediatype contenttype",),
    "active": ("active",),
    "recordActive": ("recordactive",),
    "fwqs": ("fwqs",),
    "defaultLinkType": ("defaultlinktype", "defaultlink default"),
    "defaultIanaLanguage": ("defaultianalanguage defaultlanguage",),
    "defaultContext": ("defaultcontext",),
    "defaultMimeType": ("defaultmimetype",),
    "accessRole": ("accessrole",),
    "encryptionMethod": ("encryptionmethod",),
    # Words too common to claim from a catalogue that happens to have them.
    "method": ("linkmethod",),
    "rel": ("linkrel",),
    "public": ("linkpublic",),
}
_SHORT = {"identificationKey": "key", "targetUrl": "url", "identificationKeyType": "keyType"}
_QUALIFIER_NAMES = {
    "lot": "batch batchlot lotnumber batchnumber",
    "ser": "serial serialnumber",
    "glnx": "glnextension glnextensioncomponent",
}
_KEY_TYPE_NAMES = {
    "gtin": "gtin8 gtin12 gtin13 gtin14 ean ean8 ean13 upc barcode",
    "accession": "accessionno objectnumber inventorynumber",
}
_NEEDED = ("identificationKey", "targetUrl")
QUALIFIER = "qualifier:"

Columns = dict[str, int]


def normal(name: str) -> str:
    """A name without its letter case, punctuation or a remark in brackets."""
    return re.sub(r"\(.*?\)|[\W_]", "", name[:200].casefold())


def short_name(field: str) -> str:
    """The name of a field in a mapping."""
    return _SHORT.get(field, field).removeprefix(QUALIFIER)


class Finder:
    def __init__(self, scheme: Scheme | None, key_type: str, mapping: Mapping[str, str]) -> None:
        self._scheme = scheme
        self._tiers = {field: [set(t.split()) for t in tiers] for field, tiers in _NAMES.items()}
        if scheme:
            self._add_names_of(scheme, key_type)
        self._mapping = {self._field(name): column for name, column in mapping.items()}

    def score(self, header: Sequence[str]) -> int:
        """How much a row looks like the header. From 1,000 it has every column that is needed."""
        found = [field for field in self._tiers if self._candidates(field, header)]
        return len(found) + 500 * sum(field in found for field in _NEEDED)

    def guesses(self, header: Sequence[str]) -> Columns:
        """A column for each field that has just one."""
        columns: Columns = {}
        for field in sorted(self._tiers, key=lambda field: field not in self._mapping):
            free = [i for i in self._candidates(field, header) if self._is_free(field, i, columns)]
            if len(free) == 1:
                columns[field] = free[0]
        return columns

    def columns(self, header: Sequence[str]) -> Columns:
        columns = self.guesses(header)
        for field in self._tiers:
            if field not in columns and (problem := self._problem(field, header, columns)):
                found = ", ".join(shown(name) for name in header[:200] if name)
                hint = f"--map {short_name(field)}=COLUMN"
                raise FileRefused(f"{problem} Map one ({hint}). The columns are: {found}.")
        return columns

    def key_type_of(self, column: str) -> str:
        """The key type that a column's name implies, if any."""
        named = (k.ai for k in self._key_types() if normal(column) in _names_of_key_type(k))
        return next(named, "")

    def _problem(self, field: str, header: Sequence[str], columns: Columns) -> str:
        free = [i for i in self._candidates(field, header) if self._is_free(field, i, columns)]
        if len(free) > 1:
            names = " and ".join(shown(header[index]) for index in free[:5])
            return f"{names} could each be the {short_name(field)} column."
        if self._mapping.get(field):
            return f"There is no column {shown(self._mapping[field])}."
        return f"No column holds the {short_name(field)}." if field in _NEEDED else ""

    def _is_free(self, field: str, index: int, columns: Columns) -> bool:
        return field in self._mapping or index not in columns.values()

    def _candidates(self, field: str, header: Sequence[str]) -> list[int]:
        if field in self._mapping:
            wanted = self._mapping[field].strip()
            if exact := [index for index, name in enumerate(header) if wanted and name == wanted]:
                return exact
            tiers = [{normal(wanted)} - {""}]
        else:
            tiers = self._tiers[field]
        names = _normal_names(tuple(header))
        return next(filter(None, ([i for i, n in enumerate(names) if n in t] for t in tiers)), [])

    def _field(self, name: str) -> str:
        for field in self._tiers:
            if normal(name) in (normal(short_name(field)), normal(field)):
                return field
        for field, tiers in self._tiers.items():
            if any(normal(name) in tier for tier in tiers):
                return field
        if self._scheme and name in self._scheme.names and self._scheme.names[name].type == "Q":
            return QUALIFIER + self._scheme.names[name].shortcode
        known = ", ".join(map(short_name, self._tiers))
        raise FileRefused(f"{shown(name)} cannot be mapped. The fields are: {known}.")

    def _key_types(self) -> list[ApplicationIdentifier]:
        return self._scheme.key_types if self._scheme else []

    def _add_names_of(self, scheme: Scheme, key_type: str) -> None:
        chosen = scheme.key_type(key_type)
        names = {name for k in ([chosen] if chosen else scheme.key_types) for name in _names(k)}
        self._tiers["identificationKey"].insert(1, names)
        for part in scheme.names.values():
            if part.type == "Q":
                also = _QUALIFIER_NAMES.get(part.shortcode, "").split()
                self._tiers[QUALIFIER + part.shortcode] = [_names(part) | set(also)]


def _names(part: ApplicationIdentifier) -> set[str]:
    return {normal(part.shortcode), normal(part.title)} - {""}


def _names_of_key_type(part: ApplicationIdentifier) -> set[str]:
    return _names(part) | set(_KEY_TYPE_NAMES.get(part.shortcode, "").split())


@lru_cache(maxsize=8)
def _normal_names(header: tuple[str, ...]) -> list[str]:
    return [normal(name) for name in header]
