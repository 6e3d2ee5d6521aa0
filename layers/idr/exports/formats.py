"""The formats of an export. JSON Lines restore everything. CSV and XLSX hold only links.

A job writes a part for each chunk, and then joins them. `idr export` writes all as one part.
"""

import csv
import io
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import IO, NamedTuple

from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.access import ROOT
from idr.errors import DamagedObject
from idr.exports import omissions, other_lines
from idr.exports.rows import (
    COLUMNS,
    CSV_COLUMNS,
    OnDamage,
    export_rows,
    json_line,
    record_line,
    scheme_line,
    sheet_rows,
)
from idr.jobs import outputs
from idr.jobs.document import Problem
from idr.jobs.job import Job
from idr.registry import Registry

_BATCH = 200


class Format(NamedTuple):
    """How to write one format."""

    write_part: Callable[[Registry, Iterable[Record], IO[bytes], OnDamage], int]  # gives its rows
    finish: Callable[[Registry, Job, Sequence[Scheme]], None]  # makes a job's parts its file
    has_deleted: bool = False
    warnings: Callable[[Mapping[str, int], Sequence[Scheme]], list[str]] = omissions.warnings


def write_file(
    registry: Registry,
    kind: str,
    schemes: Sequence[Scheme],
    out: IO[bytes],
    on_damage: OnDamage,
    on_warning: Callable[[str], object] | None = None,
) -> int:
    """Export whole namespaces to `out`, in the format `kind`. Return the number of records."""
    form, counts = FORMATS[kind], Counter[str]()
    identifiers = (i for scheme in schemes for i in registry.records.in_namespace(scheme.namespace))
    records = read_records(registry, form, identifiers, counts, on_damage)
    if kind == "xlsx":
        from idr.fileformats import xlsx_writer

        xlsx_writer.write(out, [(COLUMNS, (row for r in records for row in sheet_rows(r)))])
    else:
        _write(_head(registry, ROOT, kind, schemes, on_damage), out)
        form.write_part(registry, records, out, on_damage)
    if on_warning:
        for warning in form.warnings(counts, schemes):
            on_warning(warning)
    return counts["included"]


def read_records(
    registry: Registry,
    form: Format,
    identifiers: Iterator[Identifier],
    counts: Counter[str],
    on_damage: OnDamage,
) -> Iterator[Record]:
    """Yield the records that the format includes, and count what became of each identifier."""
    while batch := list(islice(identifiers, _BATCH)):
        for record in registry.records.read_all(batch):
            if isinstance(record, DamagedObject):
                on_damage(record)
                counts["refused"] += 1
            elif record.exists or (record.version and form.has_deleted):
                counts.update(("included", *omissions.kinds_of(record)))
                yield record
            else:
                counts["skipped"] += 1


def left_out(job: Job, damage: DamagedObject) -> Problem:
    """Return the problem that reports a damaged object, which the file does not have."""
    return job.problem("error", f"Left out: {damage}")


def _head(
    registry: Registry, caller: Caller, kind: str, schemes: Sequence[Scheme], on_damage: OnDamage
) -> Iterator[str]:
    """Yield what precedes the records. Without the byte-order mark, Excel misreads UTF-8."""
    if kind == "csv":
        yield from ("\ufeff", _csv_line(CSV_COLUMNS))
        return
    yield from map(scheme_line, schemes)
    yield from map(json_line, other_lines.documents_of(registry, caller, schemes, on_damage))


def _json_part(
    registry: Registry, records: Iterable[Record], out: IO[bytes], on_damage: OnDamage
) -> int:
    return _write((record_line(registry, record, on_damage) for record in records), out)


def _csv_part(_: Registry, records: Iterable[Record], out: IO[bytes], __: OnDamage) -> int:
    return _write((_csv_line(row) for record in records for row in export_rows(record)), out)


def _xlsx_part(_: Registry, records: Iterable[Record], out: IO[bytes], __: OnDamage) -> int:
    from idr.fileformats import xlsx_writer  # openpyxl is slow to import

    return xlsx_writer.write_part((row for r in records for row in sheet_rows(r)), out)


def _join_text(registry: Registry, job: Job, schemes: Sequence[Scheme]) -> None:
    kind, damaged = job.document["options"]["format"], list[DamagedObject]()
    with tempfile.TemporaryFile() as head:
        _write(_head(registry, job.caller, kind, schemes, damaged.append), head)
        parts = [outputs.keep_part(registry, job, head), *outputs.parts(job)]
    known = job.document["remarks"]
    if problems := [p for damage in damaged if (p := left_out(job, damage)) not in known]:
        job.update(remarks=[*known, *problems])
    outputs.finish_by_joining(registry, job, parts)


def _join_xlsx(registry: Registry, job: Job, _: Sequence[Scheme]) -> None:
    from idr.fileformats import xlsx_writer

    parts = outputs.parts(job)

    def rows() -> Iterable[bytes]:
        for part in parts:
            with outputs.open_part(registry, part) as file:
                yield from xlsx_writer.read_part(file)

    with outputs.open_output(registry, job) as out:
        xlsx_writer.assemble(out, COLUMNS, rows(), sum(part.rows for part in parts))


def _write(lines: Iterable[str], out: IO[bytes]) -> int:
    return sum(out.write(line.encode(errors="replace")) > 0 for line in lines)


def _csv_line(row: Sequence[str]) -> str:
    csv.writer(line := io.StringIO()).writerow(row)
    return line.getvalue()


FORMATS = {
    "jsonl": Format(_json_part, _join_text, has_deleted=True, warnings=lambda *_: []),
    "csv": Format(_csv_part, _join_text),
    "xlsx": Format(_xlsx_part, _join_xlsx),
}
