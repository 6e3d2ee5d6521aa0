"""Released functions and types whose shape has changed, written in terms of today's."""

from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import IO, Any, NamedTuple

from idr.domain import Caller, Link, Record, Scheme
from idr.domain.identifiers import parsing, path_keys, scanner_input
from idr.domain.resolution.lookup import Lookup, ParsedPath
from idr.errors import FileRefused
from idr.exports.formats import write_file
from idr.exports.rows import OnDamage
from idr.imports.columns.by_name import ColumnFinder, Columns, list_columns
from idr.imports.columns.header import Cells
from idr.imports.readers.tables import TableReader
from idr.imports.rows import Row
from idr.imports.stored_job import ImportJob
from idr.jobs.document import Problem, Severity
from idr.jobs.job import Job
from idr.labels import one_code
from idr.labels.style import DEFAULT_SCALE
from idr.models.links import Registration
from idr.models.schemes import NewScheme
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.registration import submit
from idr.services.resolving.parse import Parser
from idr.services.resolving.service import look_up
from idr.services.schemes import put, put_built_in
from idr.stores import Store

_Schemes = Sequence[Scheme]
_Page = tuple[list[ImportJob], str | None]


class Finding(NamedTuple):
    located: ParsedPath
    lookup: Lookup


def find(
    registry: Registry,
    schemes: SchemeSource,
    segments: list[str],
    role: str = "",
    locator: Parser | None = None,
) -> Finding:
    lookup = look_up(registry, schemes, segments, role, locator)
    assert lookup.path
    return Finding(lookup.path, lookup)


def read_import(registry: Registry, caller: Caller, job_id: str) -> ImportJob:
    return ImportJob.find_visible(registry.store, caller, job_id)


def recent_imports(registry: Registry, caller: Caller, cursor: str, limit: int) -> _Page:
    found, next_cursor = newest_imports(registry.store, cursor, limit)
    return [job for job in found if job.is_visible_to(caller)], next_cursor


def newest_imports(store: Store, cursor: str, limit: int) -> _Page:
    return ImportJob.newest_first(store, cursor, limit)


def job_problem(job: Job, severity: Severity, message: str) -> Problem:
    return job.problem(severity, message)


def json_lines(registry: Registry, schemes: _Schemes, out: IO[str], on_damage: OnDamage) -> int:
    return write_file(registry, "jsonl", schemes, _as_binary(out), on_damage)


def table(registry: Registry, schemes: _Schemes, out: IO[str], on_damage: OnDamage) -> int:
    return write_file(registry, "csv", schemes, _as_binary(out), on_damage)


def workbook(registry: Registry, schemes: _Schemes, out: IO[bytes], on_damage: OnDamage) -> int:
    return write_file(registry, "xlsx", schemes, out, on_damage)


def _as_binary(out: IO[str]) -> Any:
    return SimpleNamespace(write=lambda line: out.write(line.decode()) or 0)


def can_be_stored(key: str) -> bool:
    return parsing.can_have_a_record(None, key)


def climbs(suffix: str) -> bool:
    return path_keys.has_dot_segment(suffix)


def draw_qr(url: str, kind: str, scale: int = DEFAULT_SCALE) -> bytes:
    return one_code.draw(url, kind, {"scale": scale})


def path_and_query(given: str, base: str) -> tuple[str, str]:
    """Return the path and the query that a typed path, URL or element string stands for."""
    parsed = scanner_input.parse(given, base)
    if parsed.path:
        return parsed.path, parsed.query
    path, _, query = parsed.text.partition("?")
    return "/" + path, query


def save_scheme(
    registry: Registry, caller: Caller, new: NewScheme, keep: Sequence[str] = ()
) -> tuple[Scheme, bool]:
    """Do as `put`, and return only the scheme and whether it is new."""
    return put(registry, caller, new, keep)[:2]


def install_scheme(
    registry: Registry, caller: Caller, name: str, namespace: str | None = None
) -> tuple[Scheme, bool]:
    return put_built_in(registry, caller, name, namespace)[:2]


def register(
    registry: Registry, caller: Caller, registration: Registration, if_match: str | None = None
) -> tuple[Record, list[Link]]:
    return submit(registry, caller, registration, if_match)[:2]


def table_rows(self: TableReader, numbered: Iterable[tuple[int, Cells]]) -> Iterator[Row]:
    return (row for number, values in numbered for row in self.read_row(number, values))


def table_row(self: TableReader, number: int, values: Cells) -> Row | None:
    return next(iter(self.read_row(number, values)), None)


def guess_columns(
    self: ColumnFinder, header: Sequence[str], chosen: Columns | None = None
) -> Columns:
    """Return the `chosen` columns, and one for each other field that has one candidate."""
    columns = dict(chosen or {})
    for field in sorted(self.fields, key=lambda field: field not in self.mapping):
        if field not in columns and len(best := self.candidates(field, header, columns)) == 1:
            columns[field] = best[0]
    return columns


def find_columns(self: ColumnFinder, header: Sequence[str]) -> Columns:
    """Return each field's column by names alone, or raise `FileRefused`."""
    columns = guess_columns(self, header)
    if problem := self.problem(header, columns, ("identificationKey", "targetUrl")):
        raise FileRefused(f"{problem} {list_columns(header)}")
    return columns
