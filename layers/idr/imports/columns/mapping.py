"""Maps a table's columns to fields and links, from the options, the names and the values."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from idr.domain.identifiers.parsing import display_name
from idr.errors import FileRefused, quoted
from idr.imports.columns import samples, titles, wide_headers
from idr.imports.columns.by_name import ColumnFinder, columns_named, list_columns, short_name
from idr.imports.columns.by_values import KEY, TAKEN, URL, ColumnChooser
from idr.imports.columns.header import Cells
from idr.imports.columns.samples import ColumnSample
from idr.imports.columns.url_template import UrlTemplate
from idr.imports.columns.wide_headers import PLAIN, LinkKind
from idr.imports.rows import ImportContext
from idr.imports.synonyms.table import CHECK_COLUMNS
from idr.imports.values import export_cells, url_cells

IGNORE = "ignore"  # as in `--link COLUMN=ignore`
_EXPORTED = frozenset({"identificationKey", "qualifierPath", "recordActive", "targetUrl"})


class LinkColumn(NamedTuple):
    """A column of URLs, with the kind of its links and the best column for their titles."""

    url_index: int | None  # None for the template
    kind: LinkKind
    title_index: int | None


class ColumnLayout:
    """What each column of one table is used for. `rows` are the first rows under the header.

    It never raises for a table that cannot be read: `problem` says why, beside what was found.
    `columns` has each field's column, and `fields` the same without the URL and the title, which
    are read for each of `link_columns`.
    """

    def __init__(
        self, context: ImportContext, finder: ColumnFinder, header: list[str], rows: Sequence[Cells]
    ) -> None:
        self.header = header
        self.finder = finder
        self.is_export = _EXPORTED.issubset(header)
        self._context = context
        self._options = context.options
        base, rows = context.registry.settings.resolver_domain, rows[: samples.ROWS]
        columns = ([row[index] for row in rows if index < len(row)] for index in range(len(header)))
        self.samples = [ColumnSample(column, base) for column in columns]
        self.problem = ""
        self.template: UrlTemplate | None = None
        self.url_columns: dict[int, LinkKind] = {}  # by index
        # Ignored with no warning: by `--link NAME=ignore`, or as columns that we wrote ourselves.
        ours = (*CHECK_COLUMNS, export_cells.VERSION_COLUMN)
        self.excluded = {index for index, name in enumerate(header) if name in ours}
        try:
            self._apply_options()
        except FileRefused as error:
            self.problem = f"{error} {list_columns(header)}"
        self._titles = titles.described_columns(header, finder)
        self._choose()

    @property
    def link_columns(self) -> list[LinkColumn]:
        """The columns that give links, in the order in which their links are stored.

        A scan goes to a record's first link, so a column with a link type of its own comes later.
        """
        indexes: list[tuple[int | None, LinkKind]] = [(None, PLAIN)] if self.template else []
        indexes += sorted(self.url_columns.items(), key=lambda item: (_rank(item[1]), item[0]))
        return [
            LinkColumn(index, kind, next(chain(*self.title_order(kind)), None))
            for index, kind in indexes
        ]

    @property
    def has_titles_by_language(self) -> bool:
        """Whether a row's own language decides which column has its title."""
        return "hreflang" in self.fields and any(kind.languages for kind in self._titles.values())

    @property
    def title_columns(self) -> list[int]:
        """Every column that may hold a title."""
        return [*self._titles, *self._plain_titles]

    def title_order(self, kind: LinkKind) -> titles.TitleOrder:
        """Return the columns in which a link of this kind looks for its title."""
        is_mapped = "title" in self.finder.mapping
        return titles.order_for(
            kind, self.header, self._titles, self._plain_titles, is_mapped=is_mapped
        )

    def uses(self) -> list[str | None]:
        """Return each column's use as the report words it, such as `url (fr)`, or None."""
        uses: list[list[str]] = [[] for _ in self.header]
        for field, index in self.fields.items():
            uses[index].append(short_name(field))
        orders = (self.title_order(link.kind) for link in self.link_columns)
        for title in {index for order in orders for index in chain(*order)}:
            uses[title].append(_describe_use("title", self._titles.get(title, PLAIN)))
        for index, kind in self.url_columns.items():
            uses[index].append(_describe_use("url", kind))
        for index in set(self.template.columns.values()) if self.template else ():
            uses[index].append("url template")
        return [", ".join(names) or None for names in uses]

    def add_url_column(self, index: int) -> bool:
        """Use a column for links if its name gives their kind and it seems to hold URLs.

        Returns whether the column is now used so.
        """
        name, sample = self.header[index], self.samples[index]
        kind = wide_headers.parse_url_header(name, self.finder.scheme)
        is_named = wide_headers.mentions_url(name) and not (sample.is_switches or sample.is_numbers)
        if kind and any(kind) and (is_named or sample.has_urls or sample.is_errors):
            self.url_columns[index] = kind
        return index in self.url_columns

    def _apply_options(self) -> None:
        scheme = self.finder.scheme
        for name, text in self._options.link.items():
            if len(indexes := columns_named(name, self.header)) != 1:
                how_many = "more than one" if indexes else "no"
                raise FileRefused(f"There is {how_many} column {quoted(name)}.")
            if text.strip().lower() == IGNORE:
                self.excluded.add(indexes[0])
            else:
                self.url_columns[indexes[0]] = wide_headers.parse_link_option(name, text, scheme)
        if self._options.url_template:
            self.template = UrlTemplate(self._options.url_template, self.header, scheme)

    def _choose(self) -> None:
        mapped = {i for n in self.finder.mapping.values() for i in columns_named(n, self.header)}
        in_template = set(self.template.columns.values()) if self.template else set()
        assigned = mapped | in_template | self.excluded | self.url_columns.keys()
        for index in set(range(len(self.header))) - assigned:
            self.add_url_column(index)
        taken = (self.url_columns.keys() | self._titles.keys() | self.excluded) - mapped
        names = [TAKEN if index in taken else name for index, name in enumerate(self.header)]
        chooser = ColumnChooser(self.finder, names, self.samples)
        self.columns = chooser.choose(self._may_be_gtin())
        if self.template:
            self.columns.pop(URL, None)
            names = [TAKEN if URL in self.finder.fields_of(name) else name for name in names]
        elif URL in self.columns:
            kind = wide_headers.parse_url_header(self.header[self.columns[URL]], self.finder.scheme)
            self.url_columns.setdefault(self.columns[URL], kind or PLAIN)
        elif not self.url_columns and URL not in self.finder.mapping:
            self._use_hyperlinked_names()
        self.fields = {f: index for f, index in self.columns.items() if f not in (URL, "title")}
        self._plain_titles = titles.plain_columns(
            self.finder, names, self.samples, self.columns.get("title"), self.columns.values()
        )
        self.key_type = self._key_type()
        self.problem = self.problem or self._problem(names, chooser.tied_keys)

    def _use_hyperlinked_names(self) -> None:
        """Take the URLs from hyperlinks on the titles or the keys, if they have any."""
        named = (self.columns[field] for field in ("title", KEY) if field in self.columns)
        linked = [i for i in named if any(map(url_cells.hidden_url, self.samples[i].values))]
        self.url_columns |= dict.fromkeys(linked[:1], PLAIN)

    def _problem(self, names: list[str], tied_keys: list[int]) -> str:
        """Return all that keeps the table from being read, so that one more try is enough."""
        needed = [KEY] if self.link_columns else [KEY, URL]
        chosen = self.columns | ({URL: -1} if self.template else {})
        problems = [self.finder.problem(names, chosen | ({KEY: -1} if tied_keys else {}), needed)]
        if tied_keys:
            both = " and ".join(quoted(self.header[index]) for index in tied_keys[:5])
            problems.insert(0, f"{both} could each be the key column. Map one (--map key=COLUMN).")
        if any(problems):
            problems.append(list_columns(self.header))
        if any("No column holds the url" in problem for problem in problems[:-1]):
            problems.append("Or build the URL from other columns (--url-template).")
        return " ".join(filter(None, (*problems, self._scheme_problem())))

    def _scheme_problem(self) -> str:
        if "namespace" in self.columns:
            return ""
        try:
            scheme = self._context.require_default_scheme()
        except FileRefused as error:
            return str(error)
        if self.key_type or "identificationKeyType" in self.columns:
            return ""
        if KEY in self.columns:
            is_needed = not self.samples[self.columns[KEY]].names_key_types
        else:  # whichever column is mapped, only GTINs could say what they are
            has_gtins = self._may_be_gtin() and any(sample.is_gtins for sample in self.samples)
            is_needed = len(scheme.key_types) > 1 and not has_gtins
        known = ", ".join(map(display_name, scheme.key_types[:20]))
        return (
            f"The file names no key type, so give one. {scheme.namespace} has: {known}." * is_needed
        )

    def _may_be_gtin(self) -> bool:
        scheme = self.finder.scheme
        gtin = scheme.key_type("01") if scheme else None
        has_types = any("identificationKeyType" in self.finder.fields_of(n) for n in self.header)
        is_gtin = gtin is not None and (gtin.shortcode == "gtin" or bool(scheme and scheme.is_gs1))
        return is_gtin and not has_types and self._options.key_type in ("", "01", "gtin")

    def _key_type(self) -> str:
        scheme, key = self.finder.scheme, self.columns.get(KEY)
        is_per_row = "namespace" in self.columns or "identificationKeyType" in self.columns
        if self._options.key_type or is_per_row or scheme is None or key is None:
            return self._options.key_type
        if named := self.finder.key_type_of(self.header[key]):
            return named
        if self._may_be_gtin() and self.samples[key].is_gtins:
            return "01"
        return scheme.key_types[0].ai if len(scheme.key_types) == 1 else ""


def _rank(kind: LinkKind) -> tuple[bool, bool]:
    """Order link columns: the main page's before other types, and those with no language first."""
    return kind.link_type not in ("", "gs1:pip", "describedby"), bool(kind.languages)


def _describe_use(field: str, kind: LinkKind) -> str:
    return f"{field} ({kind})" if any(kind) else field
