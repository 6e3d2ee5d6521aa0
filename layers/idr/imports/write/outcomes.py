"""Working out each row's outcome and warnings from the history entry of its record's write.

Counting from history makes a repeated chunk report what its first run did.
"""

from collections.abc import Iterator, Sequence

from idr.domain import Link, Record
from idr.domain.records import default_link
from idr.errors import quoted
from idr.imports.models import Mode
from idr.imports.rows import FieldMessage, Outcome, Row
from idr.imports.write import link_limit, merge, restore
from idr.imports.write.validation import ValidRow
from idr.repositories.records import Written
from idr.services.effects.watch import Effects

_Warnings = Iterator[tuple[int, FieldMessage]]  # each with the index of its row


def row_outcomes(
    rows: list[ValidRow], ambiguous: list[tuple[ValidRow, Row]], written: Written, mode: Mode
) -> Iterator[Row]:
    """Yield each of a record's rows with its outcome. `ambiguous` is `MergeResult.refused`."""
    if ambiguous:
        rows = [row for row in rows if all(row.row is not other.row for other, _ in ambiguous)]
        yield from (outcome for _, outcome in ambiguous)
    rows = [merge.in_stored_spelling(written.record, row) for row in rows]
    if mode != "add" or any(row.exported for row in rows):
        rows = [merge.as_stored(written.record, row) for row in rows]
    kept, dropped = link_limit.refuse_left_out(written.record, rows)
    yield from dropped
    yield from from_history(kept, written)


def with_effects(rows: list[Row], effects: Effects) -> list[Row]:
    """Give the effects of a record's write, with their warnings, to the first row that it took."""
    changed = (n for n, row in enumerate(rows) if row.kind in ("created", "updated"))
    place = next(changed, len(rows) - 1)
    warnings = [("", " ".join(effects.warnings))] if effects.warnings else []
    row = rows[place]._replace(messages=[*rows[place].messages, *warnings], effects=effects)
    return [*rows[:place], row, *rows[place + 1 :]]


def from_history(rows: Sequence[ValidRow], written: Written) -> Iterator[Row]:
    """Yield each merged row as created, updated or unchanged, with its warnings."""
    record = written.record
    if len(rows) == len(record.links) == record.version == 1 and written.changes:
        # A fast path for a new record of one link, which saves 5% of a plain import.
        yield rows[0].row.with_outcome("created")
    elif rows:
        yield from _from_changes(rows, written)


def _from_changes(rows: Sequence[ValidRow], written: Written) -> Iterator[Row]:
    record = written.record
    actions = {change.get("linkId"): change["action"] for change in written.changes}
    ids = {link.identity: link.id for link in reversed(record.links)}
    by_row = [[ids.get(link.identity, "") for link, _ in row.links] for row in rows]
    # A change to the record itself, or a retired link, is credited to the first row.
    is_otherwise_changed = bool(actions.keys() - {link_id for own in by_row for link_id in own})
    retired = [link for link in record.links if actions.get(link.id) == "soft_deleted"]
    conflicts = _conflicts(record, rows, by_row) if len(ids) + len(rows) > 2 else ()
    created = [any(actions.get(link_id) == "created" for link_id in own) for own in by_row]
    late = _late_first_columns(record, rows, by_row, created) if len(rows) > 1 else ()
    warnings: dict[int, list[FieldMessage]] = {}
    for index, warning in (*conflicts, *late, *_consequences(record, rows, by_row, retired)):
        warnings.setdefault(index, []).append(warning)
    for index, (row, own) in enumerate(zip(rows, by_row, strict=True)):
        done = {actions.pop(link_id) for link_id in own if link_id in actions}
        is_changed = done or (is_otherwise_changed and not index)
        outcome: Outcome = "updated" if is_changed else "unchanged"
        is_bare = not own and actions.get(None) == "record_created"  # as a reserved record is
        outcome = "created" if "created" in done or is_bare else outcome
        result = row.row.with_outcome(outcome, *warnings.get(index, ()))
        yield result._replace(retired=len(retired)) if retired and not index else result


def _consequences(
    record: Record, rows: Sequence[ValidRow], by_row: list[list[str]], retired: list[Link]
) -> _Warnings:
    """Warn of what no row spells out: retired links, an inactive record, and newer links."""
    named = {link_id for own in by_row for link_id in own} if retired else ()
    for link in (link for link in retired if link.id not in named):
        about = " ".join([link.link_type, *link.languages, *link.contexts, *link.access_roles])
        yield 0, ("targetUrl", f"retires the {about} link to {link.target}, which the file lacks")
    if not record.active and all(row.active is None and not row.exported for row in rows):
        yield 0, ("identificationKey", "its record is inactive, so scans pass over it")
    for index, row in enumerate(rows):
        if row.exported and (message := restore.newer_links_warning(record, row.exported)):
            yield index, ("responses", message)


def _late_first_columns(
    record: Record, rows: Sequence[ValidRow], by_row: list[list[str]], created: list[bool]
) -> _Warnings:
    """Warn that a row's first link is not the default, as a later column's was stored before it."""
    default = default_link.current(record.links)
    first: dict[int, int] = {}
    for index, row in enumerate(rows):
        start = first.setdefault(row.row.number, index)
        if default and default.id in by_row[index] and created[start] and not created[index]:
            message = (
                f"is added, and {default.target} stays the default, for visitors in other "
                "languages. To change that, make this link the default"
            )
            yield start, ("targetUrl", message)


def _conflicts(record: Record, rows: Sequence[ValidRow], by_row: list[list[str]]) -> _Warnings:
    """Warn of rows that repeat a link, objects that share a key, and links that are tied."""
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
    urls = merge.linked_art_urls(record)
    for index, row in enumerate(rows):
        if row.subject and urls and row.subject != urls[0]:
            message = (
                f"{quoted(record.identifier.key)} is on two objects, {urls[0]} and "
                f"{row.subject}. Both keep their links, and a scan goes to the first"
            )
            yield index, ("content", message)
