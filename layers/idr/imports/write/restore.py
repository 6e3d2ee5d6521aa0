"""Restoring exported records: whole where there is no record, and otherwise merged by link id."""

from collections.abc import Callable, Iterator

from idr.domain import Document, Identifier, Link, Record, Scheme
from idr.domain.records import (
    copied_link_ids,
    default_link,
    editing,
    history,
    past_versions,
    recall,
)
from idr.errors import InvalidInput, counted
from idr.imports.rows import Row
from idr.imports.write.validation import SuppliedLink, ValidRow
from idr.repositories.records import RecordStore

_Check = Callable[[Record, Record], Record]


def restore(
    records: RecordStore,
    scheme: Scheme,
    identifier: Identifier,
    row: Row,
    import_id: str = "",
    check: _Check | None = None,
) -> ValidRow | Row:
    """Store an exported record whole if its identifier has none, and return the row's outcome.

    If it has one, return a `ValidRow` instead, which is still to be merged. So does a scoped
    key's `check`, which is given the stored record and the exported one: that key may not write
    history.
    """
    stored = records.read(identifier)
    try:
        record = _parse_record(identifier, row.data)
        record = check(stored, record) if check else record
    except InvalidInput as error:
        return row.refused_for(error)
    ours = {link.id for link in stored.links}
    taken = [k.id for k in record.links if k.id not in ours and not records.claim(identifier, k.id)]
    record = copied_link_ids.with_own_ids(record, taken)
    version = max(record.version, 1)
    origin = {"id": import_id, "version": version}
    if not (stored.version or check):
        if records.restore(scheme, record._replace(version=version, restored=origin)):
            return row.with_outcome("created")
        stored = records.read(identifier)
    if import_id and stored.restored == origin and stored.links == record.links:
        return row.with_outcome("created")  # by an earlier run of this chunk
    if record.deleted:
        if not stored.exists:
            return row.with_outcome("unchanged")
        return row.with_outcome("skipped", ("deleted", "an import does not delete a record"))
    links = [SuppliedLink(link, {}) for link in record.links]
    return ValidRow(row, links, None, None, exported=record)


def merge(record: Record, exported: Record, *, file_wins: bool, retires: bool) -> Record:
    """Merge an exported record into the stored one.

    Of two states of one link the newer is kept, unless `file_wins`. With `retires`, other links of
    the exported link types are retired.
    """
    is_newer = record.exists and _is_newer(record, exported, record, exported)
    if record.moved_to and is_newer and not file_wins:
        return record
    if exported.moved_to and not is_newer:
        record = record._replace(links=())  # the backup has them at the new identifier
    pairs = list(counterparts(record, exported))
    links = {link.id: link for link in record.links}
    winners = [
        link._replace(id=stored.id, created_at=stored.created_at, updated_at=stored.updated_at)
        for link, stored in pairs
        if stored and (file_wins or not _is_newer(stored, link, record, exported))
    ]
    # A link that comes back does not take the default from one that was chosen since.
    loses_flags = not file_wins and default_link.flagged_link(record.links) is not None
    returning = (link for link, stored in pairs if not stored)
    winners += [link._replace(flags=frozenset()) if loses_flags else link for link in returning]
    if retires:
        types = {link.link_type for link in exported.links}
        named = {link.id for link in winners}
        unnamed = (k for k in record.links if k.link_type in types and k.id not in named)
        links |= {link.id: link._replace(active=False) for link in unnamed}
    merged = editing.put_by_id(record._replace(links=tuple(links.values())), winners)
    if not record.exists:
        merged = merged._replace(predecessors=history.predecessors(exported))
    merged = merged._replace(is_minted=record.is_minted or exported.is_minted)
    if is_newer and (exported.moved_to or not file_wins):
        return merged
    return merged._replace(
        key_type=record.key_type or exported.key_type,
        description=exported.description or record.description,
        linked_art=exported.linked_art or record.linked_art,
        active=exported.active,
        deleted=False,
        withdrawn=exported.withdrawn,
        moved_to=exported.moved_to,
        moved_from=exported.moved_from,
        spelling=exported.spelling or record.spelling,
        recalls=recall.joined(_still_open(record, exported), exported.recalls),
        merged_links={**record.merged_links, **exported.merged_links},
    )


def counterparts(record: Record, exported: Record) -> Iterator[tuple[Link, Link | None]]:
    """Yield each exported link, with the stored one that has its id, or else its identity."""
    by_id = {link.id: link for link in record.links}
    named = {link.id for link in exported.links}
    unnamed = {link.identity: link for link in reversed(record.links) if link.id not in named}
    for link in exported.links:
        yield link, by_id.get(link.id) or unnamed.pop(link.identity, None)


def newer_links_warning(record: Record, exported: Record) -> str:
    """Return a warning that the store kept newer links than the file's, or "" if it did not."""
    if record.moved_to and not exported.moved_to:
        return f"has moved to {record.moved_to.name} since, and that stands"
    pairs = counterparts(record, exported)
    count = sum(not (stored and editing.is_same(stored, link)) for link, stored in pairs)
    change = "changed since, and the newer stands: import with update to go back to the file"
    return f"{counted(count, 'link')} {change}" if count else ""


def _still_open(record: Record, exported: Record) -> list[recall.Recall]:
    """Return the stored recalls, less those that the file's history shows to have ended or moved.

    So no backup ends a recall by being older than it.
    """
    known = set()
    state = exported
    for entry in exported.history if record.recalls else ():
        state = past_versions.before(state, entry)
        known |= {(earlier.id, earlier.at) for earlier in state.recalls}
    return [stored for stored in record.recalls if (stored.id, stored.at) not in known]


def _is_newer(ours: Link | Record, theirs: Link | Record, record: Record, exported: Record) -> bool:
    """Return True if the stored link or record, `ours`, is newer than the exported `theirs`.

    With the same date and version, whatever differs was edited in the file.
    """
    if ours.updated_at != theirs.updated_at:
        return ours.updated_at > theirs.updated_at
    return record.version > exported.version and record.updated_at == ours.updated_at


def _parse_record(identifier: Identifier, document: Document) -> Record:
    try:
        record = Record.from_document(identifier, document)
    except ValueError as error:
        raise InvalidInput.at("", f"is not a whole record: {error}") from None
    editing.check_size(len(record.links))
    return record._replace(moving=None)
