"""The limit on a record's links: a record that cannot take every row takes those that fit."""

from contextlib import suppress

from idr import limits
from idr.domain import Record
from idr.errors import InvalidInput
from idr.imports.rows import Row
from idr.imports.write import merge
from idr.imports.write.validation import ValidRow


def rows_that_fit(record: Record, rows: list[ValidRow], replace: bool) -> list[ValidRow]:
    """Return the rows that the record has room for, first come first served."""
    if _has_room(record, rows):
        return rows
    if replace:
        with suppress(InvalidInput):  # retargeting needs no room
            merge.merged_record(record, rows, replace=True, is_partial=True)
            return rows
    present = {link.identity for link in record.links}
    spare = limits.LINKS_PER_RECORD - len(record.links)
    taken = []
    for row in rows:
        new = {link.identity for link, _ in row.links} - present
        if len(new) <= spare:
            present |= new
            spare -= len(new)
            taken.append(row)
    return taken


def refuse_left_out(record: Record, rows: list[ValidRow]) -> tuple[list[ValidRow], list[Row]]:
    """Return the rows whose links the written record has, and the others as refused."""
    if _has_room(record, rows):
        return rows, []
    present = {link.identity for link in record.links}
    message = f"would pass the limit of {limits.LINKS_PER_RECORD:,} links in a record"
    kept, refused = [], []
    for row in rows:
        if all(link.identity in present for link, _ in row.links):
            kept.append(row)
        else:
            refused.append(row.row.with_outcome("refused", ("targetUrl", message)))
    return kept, refused


def _has_room(record: Record, rows: list[ValidRow]) -> bool:
    return len(record.links) + sum([len(row.links) for row in rows]) <= limits.LINKS_PER_RECORD
