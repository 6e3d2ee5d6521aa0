"""Each format of an export: how a chunk writes its part, and how parts become the file."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import IO, NamedTuple

from idr.domain.identifiers.scheme import Scheme
from idr.domain.records.record import Record
from idr.exports import rows as export
from idr.exports.rows import OnDamage
from idr.jobs import outputs
from idr.jobs.job import Job
from idr.registry import Registry


class Format(NamedTuple):
    write_part: Callable[[Registry, Iterable[Record], IO[bytes], OnDamage], int]  # gives its rows
    finish: Callable[[Registry, Job, Sequence[Scheme]], None]
    has_deleted: bool = False


def _json_part(
    registry: Registry, records: Iterable[Record], out: IO[bytes], on_damage: OnDamage
) -> int:
    return _write((export.record_line(registry, record, on_damage) for record in records), out)


def _json_file(registry: Registry, job: Job, schemes: Sequence[Scheme]) -> None:
    _join(registry, job, map(export.scheme_line, schemes))


def _csv_part(_: Registry, records: Iterable[Record], out: IO[bytes], __: OnDamage) -> int:
    return _write((_csv_line(row) for record in records for row in export.csv_rows(record)), out)


def _csv_file(registry: Registry, job: Job, _: Sequence[Scheme]) -> None:
    _join(registry, job, ["\ufeff", _csv_line(export.COLUMNS)])  # Excel needs the mark for UTF-8


def _sheet_part(_: Registry, records: Iterable[Record], out: IO[bytes], __: OnDamage) -> int:
    from idr.exports import workbook  # openpyxl is slow to import

    return workbook.write_part((row for r in records for row in export.sheet_rows(r)), out)


def _sheet_file(registry: Registry, job: Job, _: Sequence[Scheme]) -> None:
    from idr.exports import workbook

    parts = outputs.parts(job)

    def rows() -> Iterable[bytes]:
        for part in parts:
            with outputs.opened(registry, part) as file:
                yield from workbook.read_part(file)

    with outputs.finishing(registry, job) as out:
        workbook.assemble(out, export.COLUMNS, rows(), sum(part.rows for part in parts))


def _join(registry: Registry, job: Job, head: Iterable[str]) -> None:
    file = io.BytesIO()
    _write(head, file)
    parts = [outputs.keep_part(registry, job, file), *outputs.parts(job)]
    outputs.finish_by_joining(registry, job, parts)


def _write(lines: Iterable[str], out: IO[bytes]) -> int:
    return sum(out.write(line.encode(errors="replace")) > 0 for line in lines)


def _csv_line(row: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(row)
    return line.getvalue()


FORMATS = {
    "jsonl": Format(_json_part, _json_file, has_deleted=True),
    "csv": Format(_csv_part, _csv_file),
    "xlsx": Format(_sheet_part, _sheet_file),
}
