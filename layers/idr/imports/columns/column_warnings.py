"""Words the warnings about whole columns: ignored ones that may matter, and misleading ones."""

import re
from collections.abc import Iterator

from idr.errors import quoted
from idr.imports.columns.by_name import QUALIFIER, short_name
from idr.imports.columns.by_values import KEY, URL
from idr.imports.columns.mapping import ColumnLayout
from idr.imports.columns.wide_headers import PLAIN
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_numbered, is_one_of, mentions, tokens
from idr.imports.values import cells


def for_ignored_column(layout: ColumnLayout, index: int) -> str:
    """Return a warning if an ignored column's values could change what a link means, or ""."""
    name, sample = layout.header[index], layout.samples[index]
    if index in layout.excluded:
        return ""
    if sample.has_urls:
        hint = f'--link "{name}=LANGUAGE,TYPE"'
        return f"holds addresses, and was ignored. To make links of them, say which ({hint})"
    for field, what in _resembled_fields(layout, index):
        if layout.finder.mapping.get(field) != "":
            hint = f'--map {short_name(field)}="{name}"'
            return f"looks like {what}, and was ignored. If it is, map it ({hint})"
    return ""


def _resembled_fields(layout: ColumnLayout, index: int) -> Iterator[tuple[str, str]]:
    """Yield each field that a column may have been meant as, with words for the warning."""
    name, sample, finder = layout.header[index], layout.samples[index], layout.finder
    if qualifier := _resembled_qualifier(layout, name):
        yield qualifier, "a qualifier, which would put each link on a part of its item"
    is_of_links = _are_codes(layout, index) or not _is_collection(layout)
    if mentions(name, table.LIKE_A_COUNTRY) and _are_codes(layout, index):
        yield "context", "the country that each link is for"
    if mentions(name, table.LIKE_A_LANGUAGE) or (is_of_links and sample.is_languages):
        yield "hreflang", "a language"
    is_a_statement = is_one_of("".join(tokens(name)[:1]), table.STATEMENT)
    if mentions(name, table.LIKE_A_SWITCH) or (sample.is_switches and not is_a_statement):
        yield "active", "an on/off switch"
    if KEY not in finder.mapping and _is_like_a_key(layout, index):
        yield KEY, "the key"
    for field in finder.fields_of(name):
        if field in ("linkType", "hreflang", "active", "defaultLinkType", "mimeType"):
            yield field, f"the {field} column"
    if is_one_of(name, table.LIKE_A_LINK_TYPE) and _are_link_types(layout, index):
        yield "linkType", "a link type"


def _resembled_qualifier(layout: ColumnLayout, name: str) -> str:
    qualifiers = [field for field in layout.finder.fields if field.startswith(QUALIFIER)]
    words = (name, *tokens(name))
    named = [field for word in words for field in layout.finder.fields_of(word)]
    if own := next((field for field in named if field in qualifiers), ""):
        return own
    if is_one_of(name, table.LIKE_A_VARIANT) and QUALIFIER + "cpv" in qualifiers:
        return QUALIFIER + "cpv"
    is_like = qualifiers and mentions(name, table.LIKE_A_QUALIFIER)
    return next((q for q in qualifiers if q.endswith(":lot")), qualifiers[0]) if is_like else ""


def _are_codes(layout: ColumnLayout, index: int) -> bool:
    """Return True if every value looks like a country or language code, such as `fr-CA`."""
    texts = map(cells.text, layout.samples[index].values)
    return all(re.fullmatch(r"[A-Za-z]{2}([-_][A-Za-z]{2,4})?", text) for text in texts)


def _is_collection(layout: ColumnLayout) -> bool:
    """Return True if the scheme is a museum's.

    Its columns describe objects, which have languages and contexts of their own.
    """
    scheme = layout.finder.scheme
    return scheme is not None and any(part.classified_as for part in scheme.key_types)


def _are_link_types(layout: ColumnLayout, index: int) -> bool:
    return all(":" in cells.link_type(cells.text(v)) for v in layout.samples[index].values)


def _is_like_a_key(layout: ColumnLayout, index: int) -> bool:
    """Return True if an ignored column could be the key.

    Beside a key that is named for its type or holds GTINs, only another such column could.
    """
    name, finder = layout.header[index], layout.finder
    key = layout.columns[KEY]
    if layout.samples[index].texts == layout.samples[key].texts or layout.is_export:
        return False
    if finder.key_type_of(name) or (layout.key_type == "01" and layout.samples[index].is_gtins):
        return True
    is_sure = finder.key_type_of(layout.header[key]) or layout.samples[key].is_gtins
    return not is_sure and (is_numbered(name) or KEY in finder.fields_of(name))


def for_used_columns(layout: ColumnLayout) -> Iterator[tuple[int, str]]:
    """Yield the index of each column that may have been misread, with a warning."""
    mapping, is_collection = layout.finder.mapping, _is_collection(layout)
    for field, what in (("hreflang", "language"), ("context", "context")):
        index = layout.columns.get(field)
        if index is None or field in mapping or layout.is_export or not is_collection:
            continue
        is_about_links = mentions(layout.header[index], "page, link")
        if layout.samples[index].values and not is_about_links and not _are_codes(layout, index):
            hint = f"If it describes the item and not its page, leave it out (--map {what}=)"
            yield index, f"was read as the {what} of each link. {hint}"
    if KEY not in mapping and not layout.finder.key_type_of(layout.header[layout.columns[KEY]]):
        for name, sample in zip(layout.header, layout.samples, strict=True):
            if not sample.values and layout.key_type == layout.finder.key_type_of(name) == "01":
                yield layout.columns[KEY], f"is the key, though {quoted(name)} is there, empty"
    if _is_a_row_id(layout):
        hint = "If another column has the number that is printed, map that (--map key=COLUMN)"
        yield layout.columns[KEY], f"is the key, though it may be only a database's own. {hint}"
    index = layout.columns.get(URL)
    if index is None or URL in mapping or layout.url_columns.get(index) != PLAIN:
        return
    name = layout.header[index]
    if len(layout.url_columns) > 1 and (brackets := re.search(r"[(\[].+", name)):
        cause = f"was read as links for every language, since {quoted(brackets[0])} names none"
        yield index, f'{cause}. Say which it holds (--link "{name}=LANGUAGE,TYPE")'


def _is_a_row_id(layout: ColumnLayout) -> bool:
    """Return True if a column such as `id` was taken for a number that an institution assigns."""
    scheme, name = layout.finder.scheme, layout.header[layout.columns[KEY]]
    part = scheme.key_type(layout.key_type) if scheme else None
    is_assigned = (
        part is not None and bool(part.classified_as) and part.shortcode in table.KEY_TYPES
    )
    return is_assigned and KEY not in layout.finder.mapping and tokens(name) == ("id",)
