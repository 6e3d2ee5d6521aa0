"""Finds a table's columns of titles, and the order in which a link tries them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from idr.imports.columns import wide_headers
from idr.imports.columns.by_name import ColumnFinder
from idr.imports.columns.samples import ColumnSample
from idr.imports.columns.wide_headers import PLAIN, LinkKind
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import is_one_of


class TitleOrder(NamedTuple):
    """The columns that may hold a link's title, the best first."""

    own: list[int]  # for its link type or its language
    others: list[int]


def described_columns(header: Sequence[str], finder: ColumnFinder) -> dict[int, LinkKind]:
    """Return the columns of titles that are for one language or link type, the likeliest first."""
    if finder.mapping.get("title") == "":
        return {}
    kinds = {i: wide_headers.parse_title_header(n, finder.scheme) for i, n in enumerate(header)}
    described = {index: kind for index, kind in kinds.items() if kind and any(kind)}
    in_order = sorted(described, key=lambda index: wide_headers.is_lesser_title(header[index]))
    return {index: described[index] for index in in_order}


def plain_columns(
    finder: ColumnFinder,
    names: Sequence[str],
    samples: Sequence[ColumnSample],
    chosen: int | None,
    taken: Collection[int],
) -> list[int]:
    """Return the `chosen` column of titles, and then those that stand in where it is empty.

    Beside a filled column of titles, a bare `Name` or `Label` is more likely something else.
    """
    if chosen is None or "title" in finder.mapping:
        return [] if chosen is None else [chosen]
    ranks = {i: finder.rank(name, "title") for i, name in enumerate(names) if i not in taken}
    is_filled = bool(samples[chosen].values)
    others = sorted(
        (rank, index)
        for index, rank in ranks.items()
        if rank is not None and not (is_filled and is_one_of(names[index], table.TITLE))
    )
    return [chosen, *(index for _, index in others)]


def order_for(
    kind: LinkKind,
    header: Sequence[str],
    described: dict[int, LinkKind],
    plain: list[int],
    *,
    is_mapped: bool,
) -> TitleOrder:
    """Return the columns for a kind of link. `is_mapped` says that the user chose `plain`."""
    broader = tuple(tag.partition("-")[0] for tag in kind.languages)
    wanted = [
        *(LinkKind(kind.link_type, languages) for languages in (kind.languages, broader, ())),
        *(LinkKind("", languages) for languages in (kind.languages, broader)),
    ]
    own = [i for like in wanted if like != PLAIN for i, has in described.items() if has == like]
    # `Title (fr-CA)` is still better than English for a link in French.
    own += [i for i, has in described.items() if not has.link_type and _shares(has, broader)]
    untyped = [] if is_mapped else [i for i, has in described.items() if not has.link_type]
    others = [*plain[:1], *untyped, *plain[1:]]
    others.sort(key=lambda index: wide_headers.is_lesser_title(header[index]))
    return TitleOrder(list(dict.fromkeys(own)), [index for index in others if index not in own])


def _shares(kind: LinkKind, languages: tuple[str, ...]) -> bool:
    return any(tag.partition("-")[0] in languages for tag in kind.languages)
