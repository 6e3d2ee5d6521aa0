"""Merging a file's rows into a record, in the mode `add`, `update` or `replace`.

Nothing here reads or writes the store.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idr import clock
from idr.domain import Link, Record, Scheme
from idr.domain.links import validity
from idr.domain.links.targets import PLACEHOLDER
from idr.domain.records import editing
from idr.domain.resolution import linksets
from idr.domain.resolution.linksets import LINKED_ART_TYPE
from idr.domain.resolution.preferences import Preferences, narrow
from idr.imports.models import Mode
from idr.imports.rows import IN_LINKSET, Row
from idr.imports.write import link_matching, replace_targets, restore
from idr.imports.write.validation import SuppliedLink, ValidRow
from idr.models.links import with_members


class MergeResult(NamedTuple):
    """A record with the rows merged in, and the rows that could have meant several links."""

    record: Record
    refused: list[tuple[ValidRow, Row]]  # each ambiguous row, and that row as refused


def merge_rows(
    record: Record,
    rows: Sequence[ValidRow],
    mode: Mode,
    scheme: Scheme | None = None,
    *,
    is_partial: bool,
) -> MergeResult:
    """Merge one record's rows into it.

    `is_partial` says that another of its rows was refused. The link which that row meant must not
    be lost, so nothing is then retired.
    """
    replace = mode == "replace"
    retires = replace and not is_partial
    for row in rows:
        if row.exported:
            record = restore.merge(record, row.exported, file_wins=mode != "add", retires=retires)
    registrations = [in_stored_spelling(record, row) for row in rows if not row.exported]
    if not registrations:
        return MergeResult(record, [])
    allowed = _first_linked_art_object_wins(record, registrations, replace)
    given = [link for row in allowed for link in row.links]
    if mode == "add" or not record.links:
        return MergeResult(_with_links(_with_details(record, allowed), given), [])
    changed = replace_targets.set_targets(record, given, scheme, replace=replace, retires=retires)
    if not changed.refusals:
        return MergeResult(_with_links(_with_details(changed.record, allowed), changed.given), [])
    clear, refused = [], []
    for row in registrations:
        causes = (changed.refusals.get(link.identity) for link, _ in row.links)
        if cause := next(filter(None, causes), None):
            refused.append((row, row.row.with_outcome("refused", ("targetUrl", cause))))
        else:
            clear.append(row)
    rest = merge_rows(record, clear, mode, scheme, is_partial=True)
    return MergeResult(rest.record, refused + rest.refused)


def as_stored(record: Record, row: ValidRow) -> ValidRow:
    """Return the row with each link as the record has it, which may keep what the row omits."""
    if row.exported:
        pairs = restore.counterparts(record, row.exported)
        return row._replace(links=[SuppliedLink(stored, {}) for _, stored in pairs if stored])
    links = [SuppliedLink(_counterpart(record, given), given.members) for given in row.links]
    return row._replace(links=links)


def in_stored_spelling(record: Record, row: ValidRow) -> ValidRow:
    """Return a linkset's row with the target and media type of the stored link that it lists."""
    if not (record.links and row.row.data.get(IN_LINKSET)):
        return row

    def respelled(given: SuppliedLink) -> SuppliedLink:
        wanted = given.link.target, given.link.media_type
        stored = next((link for link in record.links if _as_listed(link) == wanted), None)
        if stored is None:
            return given
        link = given.link._replace(target=stored.target, media_type=stored.media_type)
        own = {"mimeType": stored.media_type} if stored.media_type else {}
        return SuppliedLink(link, given.members | {"targetUrl": stored.target} | own)

    return row._replace(links=list(map(respelled, row.links)))


def _as_listed(link: Link) -> tuple[str, str]:
    """Return a link's target and media type as a linkset spells them."""
    listed = linksets.target(link)
    return listed["href"], listed.get("type", "")


def linked_art_urls(record: Record) -> list[str]:
    """Return the URLs of the Linked Art records that have this identifier, oldest link first."""
    return [k.target for k in record.links if k.active and k.media_type == LINKED_ART_TYPE]


def ties(record: Record) -> Iterator[list[Link]]:
    """Yield each group of links that no request can choose between."""
    alike: dict[object, list[Link]] = {}
    for link in record.links:
        if link.active:
            shape = frozenset(PLACEHOLDER.findall(link.target))
            alike.setdefault((link.variant, shape), []).append(link)
    for links in alike.values():
        if len(links) > 1 and len(tied := narrow(links, Preferences()).links) > 1:
            yield tied


def _first_linked_art_object_wins(
    record: Record, rows: Sequence[ValidRow], replace: bool
) -> Sequence[ValidRow]:
    """Let only the first of several Linked Art objects with one key describe the record.

    The others keep their links, but none of those becomes the default.
    """
    in_file = [row.subject for row in rows if row.subject]
    if not in_file:
        return rows
    stored = [subject for subject in linked_art_urls(record) if not replace or subject in in_file]
    owner = [*stored, *in_file][0]
    return [row if row.subject in ("", owner) else _links_only(row) for row in rows]


def _links_only(row: ValidRow) -> ValidRow:
    links = [
        SuppliedLink(link._replace(flags=frozenset()), {**members, "defaultLinkType": False})
        for link, members in row.links
    ]
    return row._replace(links=links, description="", linked_art=None)


def _with_details(record: Record, rows: Sequence[ValidRow]) -> Record:
    """Set the record's description, Linked Art and `active` from the rows. The last row wins."""
    description, linked_art = record.description, record.linked_art
    active = record.active or not record.exists
    for row in rows:
        description = row.description or description
        linked_art = row.linked_art or linked_art
        active = active if row.active is None else row.active
    if not record.exists and all(row.description is None for row in rows):
        titles = [link.title for row in rows for link, _ in row.links if _is_published(link)]
        description = titles[0] if titles else ""
    return record._replace(
        key_type=record.key_type or record.identifier.ai,
        description=description,
        linked_art=linked_art,
        active=active,
        deleted=False,
    )


def _is_published(link: Link) -> bool:
    """Return True if the link's title may be shown now, as its record's description will be."""
    return link.active and (not link.attributes or validity.has_begun(link, clock.timestamp()))


def _with_links(record: Record, given: list[SuppliedLink]) -> Record:
    """Add the links. One that is there already changes only in the members that the file gave."""
    latest = {link.identity: link for link in reversed(record.links)}
    links = []
    for link, members in given:
        earlier = latest.get(identity := link.identity)
        latest[identity] = with_members(earlier, {"active": True, **members}) if earlier else link
        links.append(latest[identity])
    return editing.merge(record, links)


def _counterpart(record: Record, given: SuppliedLink) -> Link:
    same = [link for link in record.links if link.target == given.link.target]
    fitting = [link for link in same if link.active and link_matching.fits(given, link)]
    exact = (link for link in fitting if link.identity == given.link.identity)
    return next(exact, None) or next(iter(fitting), given.link)


def merged_record(
    record: Record, rows: Sequence[ValidRow], *, replace: bool, is_partial: bool
) -> Record:
    """Return the record as it would be with these rows, in the mode `replace` or `add`."""
    return merge_rows(record, rows, "replace" if replace else "add", is_partial=is_partial).record
