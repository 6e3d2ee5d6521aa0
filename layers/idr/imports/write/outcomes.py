"""What each row did, read off the history entry of the write.

Counting from history makes a repeated chunk report what its first run did.
"""

from collections.abc import Iterator, Sequence

from idr.domain.links.link import Link
from idr.domain.records.record import Record
from idr.errors import quoted
from idr.imports.models import Mode
from idr.imports.rows import Note, Outcome, Row
from idr.imports.write import link_limit, merge, restore
from idr.imports.write.validation import ValidRow
from idr.repositories.records import Written

_Warnings = Iterator[tuple[int, Note]]  # each with the index of its row


def of_write(
    rows: list[ValidRow], unclear: list[tuple[ValidRow, Row]], written: Written, mode: Mode
) -> Iterator[Row]:
    """`unclear` has the rows that were refused for standing for several links."""
    if unclear:
        rows = [row for row in rows if all(row is not refused for refused, _ in unclear)]
        yield from (outcome for _, outcome in unclear)
    if mode != "add" or any(row.exported for row in rows):
        rows = [merge.as_stored(written.record, row) for row in rows]
    kept, dropped = link_limit.by_presence(written.record, rows)
    yield from dropped
    yield from settle(kept, written)


def settle(rows: Sequence[ValidRow], written: Written) -> Iterator[Row]:
    record = written.record
    if not rows:
        return
    if len(rows) == len(record.links) == record.version == 1 and written.changes:
        yield rows[0].row.settled("created")  # by far the commonest case
        return
    actions = {change.get("linkId"): change["action"] for change in written.changes}
    ids = {link.identity: link.id for link in reversed(record.links)}
    by_row = [[ids.get(link.identity, "") for link, _ in row.links] for row in rows]
    # A change to the record itself, or a retired link, is put down to the first row.
    is_otherwise_changed = bool(actions.keys() - {link_id for own in by_row for link_id in own})
    retired = [link for link in record.links if actions.get(link.id) == "soft_deleted"]
    conflicts = _conflicts(record, rows, by_row) if len(ids) + len(rows) > 2 else ()
    warnings: dict[int, list[Note]] = {}
    for index, note in (*conflicts, *_consequences(record, rows, by_row, retired)):
        warnings.setdefault(index, []).append(note)
    for index, (row, own) in enumerate(zip(rows, by_row, strict=True)):
        done = {actions.pop(link_id) for link_id in own if link_id in actions}
        is_changed = done or (is_otherwise_changed and not index)
        outcome: Outcome = "updated" if is_changed else "unchanged"
        outcome = "created" if "created" in done else outcome
        settled = row.row.settled(outcome, *warnings.get(index, ()))
        yield settled._replace(retired=len(retired)) if retired and not index else settled


def _consequences(
    record: Record, rows: Sequence[ValidRow], by_row: list[list[str]], retired: list[Link]
) -> _Warnings:
    """What happened to the record that no row spells out."""
    named = {link_id for own in by_row for link_id in own} if retired else ()
    for link in (link for link in retired if link.id not in named):
        about = " ".join([link.link_type, *link.languages, *link.contexts, *link.access_roles])
        yield 0, ("targetUrl", f"retires the {about} link to {link.target}, which the file lacks")
    if not record.active and all(row.active is None and not row.exported for row in rows):
        yield 0, ("identificationKey", "its record is inactive, so scans pass over it")
    for index, row in enumerate(rows):
        if row.exported and (message := restore.passed_over(record, row.exported)):
            yield index, ("responses", message)


def _conflicts(record: Record, rows: Sequence[ValidRow], by_row: list[list[str]]) -> _Warnings:
    yield from _repeats(rows, by_row)
    yield from _shared_keys(record, rows)
    last_row = {link_id: index for index, own in enumerate(by_row) for link_id in own}
    for tied in merge.ties(record):
        if ours := [last_row[link.id] for link in tied if link.id in last_row]:
            message = (
                f"{quoted(record.identifier.key)} has {len(tied)} {tied[0].link_type} links that "
                "are tied: a request for that type gets a choice. If they are different things, "
                "give one another identifier. Otherwise mark one as the default, or import "
                "with update"
            )
            yield max(ours), ("targetUrl", message)


def _repeats(rows: Sequence[ValidRow], by_row: list[list[str]]) -> _Warnings:
    earlier: dict[str, tuple[int, object]] = {}
    for index, (row, own) in enumerate(zip(rows, by_row, strict=True)):
        for link_id, given in zip(own, row.links, strict=True):
            number, members = earlier.setdefault(link_id, (row.row.number, given.members))
            if members != given.members and not row.subject:
                yield index, ("targetUrl", f"repeats the link of row {number}; this row wins")


def _shared_keys(record: Record, rows: Sequence[ValidRow]) -> _Warnings:
    subjects = merge.subjects(record)
    for index, row in enumerate(rows):
        if row.subject and subjects and row.subject != subjects[0]:
            message = (
                f"{quoted(record.identifier.key)} is on two objects, {subjects[0]} and "
                f"{row.subject}. Both keep their links, and a scan goes to the first"
            )
            yield index, ("content", message)
