"""Which column became what."""

from collections.abc import Sequence
from typing import NamedTuple

from idr.domain.identifiers.parsing import display_name as part_label
from idr.errors import FileRefused, quoted
from idr.imports.columns import by_name, samples, wide_headers
from idr.imports.columns.by_name import Finder, short_name
from idr.imports.columns.by_values import KEY, TAKEN, URL, Chooser
from idr.imports.columns.header import Cells
from idr.imports.columns.samples import Sample
from idr.imports.columns.url_template import UrlTemplate
from idr.imports.columns.wide_headers import PLAIN, Label
from idr.imports.rows import ImportContext
from idr.imports.synonyms.table import CHECK_COLUMNS
from idr.imports.values import url_cells

IGNORE = "ignore"  # in place of what a URL column holds
_EXPORTED = frozenset({"identificationKey", "qualifierPath", "recordActive", "targetUrl"})


class LinkColumn(NamedTuple):
    place: int | None  # None for the template
    label: Label
    title: int | None


class Layout:
    """Never raises for a table that cannot be read: `problem` says why, beside what was found."""

    def __init__(
        self, reading: ImportContext, found: Finder, header: list[str], rows: Sequence[Cells]
    ) -> None:
        self.header = header
        self.found = found
        self.is_export = _EXPORTED.issubset(header)
        self._reading = reading
        self._options = reading.options
        base, rows = reading.registry.settings.resolver_domain, rows[: samples.ROWS]
        columns = ([row[index] for row in rows if index < len(row)] for index in range(len(header)))
        self.samples = [Sample(column, base) for column in columns]
        self.problem = ""
        self.template: UrlTemplate | None = None
        self.labelled: dict[int, Label] = {}  # the columns of addresses
        # By an option, or as our own, so with no warning.
        self.dismissed = {index for index, name in enumerate(header) if name in CHECK_COLUMNS}
        try:
            self._follow_options()
        except FileRefused as error:
            self.problem = f"{error} {by_name.listed(header)}"
        self._titles = self._labelled_titles()
        self._choose()

    @property
    def links(self) -> list[LinkColumn]:
        """A scan goes to a record's first link, so a column with a link type of its own follows."""
        places: list[tuple[int | None, Label]] = [(None, PLAIN)] if self.template else []
        places += sorted(self.labelled.items(), key=lambda item: (_rank(item[1]), item[0]))
        return [LinkColumn(place, label, self._title(label)) for place, label in places]

    def uses(self) -> list[str | None]:
        found: list[list[str]] = [[] for _ in self.header]
        for field, index in self.fields.items():
            found[index].append(short_name(field))
        for index in {link.title for link in self.links if link.title is not None}:
            found[index].append(_use("title", self._titles.get(index, PLAIN)))
        for index, label in self.labelled.items():
            found[index].append(_use("url", label))
        for index in set(self.template.columns.values()) if self.template else ():
            found[index].append("url template")
        return [", ".join(names) or None for names in found]

    def add_links(self, index: int) -> bool:
        """Take a column as links, if its header says which and it holds addresses."""
        name, sample = self.header[index], self.samples[index]
        label = wide_headers.of_links(name, self.found.scheme)
        is_meant = wide_headers.says_address(name) and not (sample.is_switches or sample.is_numbers)
        if label and any(label) and (is_meant or sample.has_addresses or sample.is_faulty):
            self.labelled[index] = label
        return index in self.labelled

    def _follow_options(self) -> None:
        scheme = self.found.scheme
        for name, text in self._options.link.items():
            if len(places := by_name.named(name, self.header)) != 1:
                how_many = "more than one" if places else "no"
                raise FileRefused(f"There is {how_many} column {quoted(name)}.")
            if text.strip().lower() == IGNORE:
                self.dismissed.add(places[0])
            else:
                self.labelled[places[0]] = wide_headers.given(name, text, scheme)
        if self._options.url_template:
            self.template = UrlTemplate(self._options.url_template, self.header, scheme)

    def _labelled_titles(self) -> dict[int, Label]:
        labels = [wide_headers.of_titles(name, self.found.scheme) for name in self.header]
        is_off = self.found.mapping.get("title") == ""
        return {i: label for i, label in enumerate(labels) if label and any(label) and not is_off}

    def _choose(self) -> None:
        mapped = {i for n in self.found.mapping.values() for i in by_name.named(n, self.header)}
        in_template = set(self.template.columns.values()) if self.template else set()
        spoken_for = mapped | in_template | self.dismissed | self.labelled.keys()
        for index in set(range(len(self.header))) - spoken_for:
            self.add_links(index)
        taken = (self.labelled.keys() | self._titles.keys() | self.dismissed) - mapped
        names = [TAKEN if index in taken else name for index, name in enumerate(self.header)]
        chooser = Chooser(self.found, names, self.samples)
        self.columns = chooser.choose(self._may_be_gtin())
        if self.template:
            self.columns.pop(URL, None)
            names = [TAKEN if URL in self.found.fields_of(name) else name for name in names]
        elif URL in self.columns:
            label = wide_headers.of_links(self.header[self.columns[URL]], self.found.scheme)
            self.labelled.setdefault(self.columns[URL], label or PLAIN)
        elif not self.labelled and URL not in self.found.mapping:
            self._links_behind_names()
        self.fields = {f: index for f, index in self.columns.items() if f not in (URL, "title")}
        self.key_type = self._key_type()
        self.problem = self.problem or self._problem(names, chooser.rivals)

    def _links_behind_names(self) -> None:
        """With no column of addresses, each product's name may be its hyperlink."""
        named = (self.columns[field] for field in ("title", KEY) if field in self.columns)
        linked = [i for i in named if any(map(url_cells.behind, self.samples[i].values))]
        self.labelled |= dict.fromkeys(linked[:1], PLAIN)

    def _problem(self, names: list[str], rivals: list[int]) -> str:
        if rivals:
            both = " and ".join(quoted(self.header[index]) for index in rivals[:5])
            problem = f"{both} could each be the key column. Map one (--map key=COLUMN)."
        else:
            needed = [KEY] if self.links else [KEY, URL]
            settled = self.columns | ({URL: -1} if self.template else {})
            problem = self.found.problem(names, settled, needed)
        if not problem:
            return self._scheme_problem()
        if problem.startswith("No column holds the url"):
            way_out = "Or build the URL from other columns (--url-template)."
            return f"{problem} {by_name.listed(self.header)} {way_out}"
        return f"{problem} {by_name.listed(self.header)}"

    def _scheme_problem(self) -> str:
        if "namespace" in self.columns:
            return ""
        try:
            scheme = self._reading.require_default_scheme()
        except FileRefused as error:
            return str(error)
        is_typed = self.key_type or "identificationKeyType" in self.columns
        if is_typed or self.samples[self.columns[KEY]].names_key_types:
            return ""
        known = ", ".join(map(part_label, scheme.key_types[:20]))
        return f"The file names no key type, so give one. {scheme.namespace} has: {known}."

    def _may_be_gtin(self) -> bool:
        scheme = self.found.scheme
        gtin = scheme.key_type("01") if scheme else None
        is_said = any("identificationKeyType" in self.found.fields_of(n) for n in self.header)
        is_gtin = gtin is not None and (gtin.shortcode == "gtin" or bool(scheme and scheme.is_gs1))
        return is_gtin and not is_said and self._options.key_type in ("", "01", "gtin")

    def _key_type(self) -> str:
        scheme, key = self.found.scheme, self.columns.get(KEY)
        is_said = "namespace" in self.columns or "identificationKeyType" in self.columns
        if self._options.key_type or is_said or scheme is None or key is None:
            return self._options.key_type
        if named := self.found.key_type_of(self.header[key]):
            return named
        if self._may_be_gtin() and self.samples[key].is_gtins:
            return "01"
        return scheme.key_types[0].ai if len(scheme.key_types) == 1 else ""

    def _title(self, label: Label) -> int | None:
        """The title for this link type and language, for either, or for all."""
        by_label = {own: index for index, own in reversed(self._titles.items())}
        wanted = (Label(*label[:2]), Label(label.link_type), Label(languages=label.languages))
        own = next((by_label[like] for like in wanted if like in by_label), None)
        untyped = (index for index, other in self._titles.items() if not other.link_type)
        return own if own is not None else self.columns.get("title", next(untyped, None))


def _rank(label: Label) -> tuple[bool, bool]:
    return label.link_type not in ("", "gs1:pip", "describedby"), bool(label.languages)


def _use(field: str, label: Label) -> str:
    return f"{field} ({label})" if any(label) else field
