"""When a record cannot take all of a file's links, it takes the rows that fit."""

from contextlib import suppress

from idr import limits
from idr.domain.records.record import Record
from idr.errors import InvalidInput
from idr.imports.rows import Row
from idr.imports.write import merge
from idr.imports.write.validation import ValidRow


def fitting(record: Record, rows: list[ValidRow], replace: bool) -> list[ValidRow]:
    """The rows that the record has room for."""
    if _is_roomy(record, rows):
        return rows
    if replace:
        with suppress(InvalidInput):  # retargeting needs no room
            merge.apply(record, rows, replace=True, is_partial=True)
            return rows
    held = {link.identity for link in record.links}
    spare = limits.LINKS_PER_RECORD - len(record.links)
    taken = []
    for row in rows:
        new = {link.identity for link, _ in row.links} - held
        if len(new) <= spare:
            held |= new
            spare -= len(new)
            taken.append(row)
    return taken


def by_presence(record: Record, rows: list[ValidRow]) -> tuple[list[ValidRow], list[Row]]:
    """The rows whose links are in the record, and the others as refused for want of room."""
    if _is_roomy(record, rows):
        return rows, []
    held = {link.identity for link in record.links}
    message = f"would pass the limit of {limits.LINKS_PER_RECORD:,} links in a record"
    kept, refused = [], []
    for row in rows:
        if all(link.identity in held for link, _ in row.links):
            kept.append(row)
        else:
            refused.append(row.row.settled("refused", ("targetUrl", message)))
    return kept, refused


def _is_roomy(record: Record, rows: list[ValidRow]) -> bool:
    return len(record.links) + sum([len(row.links) for row in rows]) <= limits.LINKS_PER_RECORD
