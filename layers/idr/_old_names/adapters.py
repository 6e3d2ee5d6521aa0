"""Released functions and types whose shape has changed, written in terms of today's."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import IO, Any, NamedTuple

from idr.domain import Caller, Scheme
from idr.domain.identifiers import scanner_input
from idr.domain.resolution.lookup import Lookup, ParsedPath
from idr.exports.formats import write_file
from idr.exports.rows import OnDamage
from idr.imports.stored_job import ImportJob
from idr.jobs.document import Problem, Severity
from idr.jobs.job import Job
from idr.labels import one_code
from idr.labels.style import DEFAULT_SCALE
from idr.models.schemes import NewScheme
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving.parse import Parser
from idr.services.resolving.service import look_up
from idr.services.schemes import put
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
