"""Writes the links that are not ok as rows of an export, to be corrected and imported again."""

import base64
import csv
import io
from collections.abc import Iterator
from itertools import groupby, islice

from idr import clock
from idr.domain import Caller, Document, Record, Scheme
from idr.domain.links import validity
from idr.exports import rows
from idr.imports.synonyms.table import CHECK_COLUMNS
from idr.imports.values import cells
from idr.link_checks import public_targets, results, service, set_aside
from idr.link_checks.results import Result
from idr.registry import Registry
from idr.search import entries, reader

PART_RECORDS = 2000  # a request has time to read as many


def part(registry: Registry, caller: Caller, namespace: str, after: str) -> Document:
    """Return the part of the report that follows the object key `after`, as a `CheckReport`.

    A long report comes in parts, which make one file when they are joined in turn.
    """
    caller.require_namespace(namespace)
    scheme = registry.schemes.get(namespace)
    aside = set_aside.read(registry.store, namespace)
    stored = service.reported(results.read(registry.store, namespace).by_target, aside)
    not_ok = {url: result for url, result in stored.items() if result.state != "ok"}
    index = reader.for_a_request(registry, namespace, lambda index: index)
    uses = public_targets.uses(registry, caller, scheme, index)
    keys = (key for key, _ in groupby(key for key, _, url in uses if key > after and url in not_ok))
    wanted = list(islice(keys, PART_RECORDS + 1))
    out = io.StringIO()
    writer = csv.writer(out)
    if not after:
        out.write("\ufeff")  # without the mark, Excel does not read UTF-8
        writer.writerow([*rows.COLUMNS, *CHECK_COLUMNS])
    records = registry.records.read_all(list(map(entries.identifier_at, wanted[:PART_RECORDS])))
    for key, record in zip(wanted, records, strict=False):
        if isinstance(record, Record):
            writer.writerows(_rows(caller, scheme, record, not_ok))
        after = key
        if out.tell() > service.PART_BYTES // 3:  # characters, of up to four bytes
            break
    return {
        "filename": f"{namespace}-link-checks.csv",
        "mediaType": "text/csv",
        "content": base64.b64encode(out.getvalue().encode(errors="replace")).decode(),
        "nextCursor": after if wanted and after != wanted[-1] else None,
    }


def _rows(
    caller: Caller, scheme: Scheme, record: Record, not_ok: dict[str, Result]
) -> Iterator[list[str]]:
    """Yield the export's row for each public link that is not ok, with its check's columns."""
    now = clock.timestamp()
    for link, row in zip(record.links, rows.csv_rows(record), strict=True):
        is_public = link.active and not link.roles
        if link.target in not_ok and is_public and validity.is_valid(link, now):
            result = service.redacted(caller, scheme, not_ok[link.target])
            checked_at = service.timestamp(result.checked_at) or ""
            check = (result.state, result.reason, result.final_url, result.title, checked_at)
            yield [*row, *map(cells.guarded, check)]
