"""Laying a file's rows over a record, by `add`, `update` or `replace`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links.link import Link
from idr.domain.links.targets import PLACEHOLDER
from idr.domain.records import editing
from idr.domain.records.record import Record
from idr.domain.resolution.linksets import LINKED_ART_TYPE
from idr.domain.resolution.selection import Preferences, choose
from idr.imports.models import Mode
from idr.imports.rows import Row
from idr.imports.write import link_matching, replace_targets, restore
from idr.imports.write.validation import SuppliedLink, ValidRow
from idr.models.links import with_members


class MergeResult(NamedTuple):
    record: Record
    refused: list[tuple[ValidRow, Row]]  # rows that could stand for more than one link


def apply(record: Record, rows: Sequence[ValidRow], *, replace: bool, is_partial: bool) -> Record:
    """`is_partial` says that another row for this record was refused."""
    return merge_rows(record, rows, "replace" if replace else "add", is_partial=is_partial).record


def merge_rows(
    record: Record,
    rows: Sequence[ValidRow],
    mode: Mode,
    scheme: Scheme | None = None,
    *,
    is_partial: bool,
) -> MergeResult:
    """The link that a refused row stood for must not be lost, so `is_partial` retires nothing."""
    if not record.version and len(rows) == 1 and not rows[0].exported:
        return MergeResult(
            _added(_described(record, rows), rows[0].links), []
        )  # the commonest case
    replace = mode == "replace"
    retires = replace and not is_partial
    for row in rows:
        if row.exported:
            record = restore.merge(record, row.exported, prevails=mode != "add", retires=retires)
    plain = [row for row in rows if not row.exported]
    if not plain:
        return MergeResult(record, [])
    owned = _one_owner(record, plain, replace)
    given = [link for row in owned for link in row.links]
    if mode == "add" or not record.links:
        return MergeResult(_added(_described(record, owned), given), [])
    moved = replace_targets.supersede(record, given, scheme, replace=replace, retires=retires)
    if not moved.doubts:
        return MergeResult(_added(_described(moved.record, owned), moved.given), [])
    clear, refused = [], []
    for row in plain:
        causes = (moved.doubts.get(link.identity) for link, _ in row.links)
        if cause := next(filter(None, causes), None):
            refused.append((row, row.row.settled("refused", ("targetUrl", cause))))
        else:
            clear.append(row)
    rest = merge_rows(record, clear, mode, scheme, is_partial=True)
    return MergeResult(rest.record, refused + rest.refused)


def as_stored(record: Record, row: ValidRow) -> ValidRow:
    """The row, with each link as the record has it: it may have kept what the row leaves out."""
    if row.exported:
        pairs = restore.counterparts(record, row.exported)
        return row._replace(links=[SuppliedLink(held, {}) for _, held in pairs if held])
    links = [SuppliedLink(_counterpart(record, given), given.members) for given in row.links]
    return row._replace(links=links)


def subjects(record: Record) -> list[str]:
    """The Linked Art records that bear this identifier, the first to do so first."""
    return [k.target for k in record.links if k.active and k.media_type == LINKED_ART_TYPE]


def ties(record: Record) -> Iterator[list[Link]]:
    """Groups of links that no request can choose between."""
    alike: dict[object, list[Link]] = {}
    for link in record.links:
        if link.active:
            shape = frozenset(PLACEHOLDER.findall(link.target))
            alike.setdefault((link.variant, shape), []).append(link)
    for links in alike.values():
        if len(links) > 1 and len(tied := choose(links, Preferences()).links) > 1:
            yield tied


def _one_owner(record: Record, rows: Sequence[ValidRow], replace: bool) -> Sequence[ValidRow]:
    """When objects share a key, all keep their links, and the first keeps the record."""
    in_file = [row.subject for row in rows if row.subject]
    if not in_file:
        return rows
    stored = [subject for subject in subjects(record) if not replace or subject in in_file]
    owner = [*stored, *in_file][0]
    return [row if row.subject in ("", owner) else _as_guest(row) for row in rows]


def _as_guest(row: ValidRow) -> ValidRow:
    links = [
        SuppliedLink(link._replace(flags=frozenset()), {**members, "defaultLinkType": False})
        for link, members in row.links
    ]
    return row._replace(links=links, description="", linked_art=None)


def _described(record: Record, rows: Sequence[ValidRow]) -> Record:
    description, linked_art = record.description, record.linked_art
    active = record.active or not record.exists
    for row in rows:
        description = row.description or description
        linked_art = row.linked_art or linked_art
        active = active if row.active is None else row.active
    if not record.exists and all(row.description is None for row in rows):
        description = next((link.title for row in rows for link, _ in row.links), "")
    return record._replace(
        key_type=record.key_type or record.identifier.ai,
        description=description,
        linked_art=linked_art,
        active=active,
        deleted=False,
    )


def _added(record: Record, given: list[SuppliedLink]) -> Record:
    if not record.links and len(given) == 1:
        return editing.merge(record, [given[0].link])  # by far the commonest case
    held = {link.identity: link for link in reversed(record.links)}
    laid = []
    for link, members in given:
        earlier = held.get(identity := link.identity)
        held[identity] = with_members(earlier, {"active": True, **members}) if earlier else link
        laid.append(held[identity])
    return editing.merge(record, laid)


def _counterpart(record: Record, given: SuppliedLink) -> Link:
    same = [link for link in record.links if link.target == given.link.target]
    fitting = [link for link in same if link.active and link_matching.fits(given, link)]
    exact = (link for link in fitting if link.identity == given.link.identity)
    return next(exact, None) or next(iter(fitting), given.link)
