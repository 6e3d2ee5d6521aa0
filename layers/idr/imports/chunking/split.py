"""The first half of an import: read every file, and group the rows by record."""

import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple, Self

from idr import limits
from idr.domain import Caller, Document
from idr.domain.identifiers import parsing
from idr.domain.links import link_types
from idr.errors import FileRefused, InvalidInput
from idr.fileformats import files
from idr.imports import readers, report
from idr.imports.chunking import assign_record, scheme_rows
from idr.imports.chunking.spool import Group, Spool
from idr.imports.rows import ImportContext, Row, Source
from idr.imports.values import cells
from idr.jobs.document import Problem

_BATCH_SECONDS = 0.003
_SCHEME_KINDS = ("scheme", "rules")

_OnRows = Callable[[int], None]  # is told how many more rows have been read


class InputFile(NamedTuple):
    """A file to import, and the name that the report gives it."""

    path: Path
    name: str


class Chunk(NamedTuple):
    """Some records' rows, with all that a writer needs to know of the files."""

    groups: list[Group]
    sources: list[Source]
    new_schemes: list[Document]  # in a dry run, the store does not have them
    new_namespaces: Sequence[str] = ()  # the files bring their schemes, and no code answered

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Rebuild a chunk from its JSON form."""
        sources = [Source(*source) for source in document["sources"]]
        return cls(
            document["groups"], sources, document["new_schemes"], document.get("new_namespaces", ())
        )

    @property
    def rows(self) -> int:
        return sum(len(rows) for _, rows in self.groups)


class ChunkedInput(NamedTuple):
    """The files of an import, once they are read: their number of rows, and their chunks."""

    rows: int
    warnings: list[Problem]  # of whole files, sheets and columns
    chunks: Iterator[Chunk]


@contextmanager
def split(
    context: ImportContext,
    caller: Caller,
    inputs: Sequence[InputFile],
    on_rows: _OnRows = lambda _: None,
    import_id: str = "",
) -> Iterator[ChunkedInput]:
    """Read every row of the files, and give them as chunks for the length of a `with` block.

    Schemes that the files bring are stored here. `FileRefused` is raised before anything is
    written.
    """
    _check_options(context)
    with tempfile.TemporaryDirectory() as folder, closing(Spool(Path(folder))) as spool:
        total = sum(_spool_file(context, caller, file, spool, on_rows) for file in inputs)
        new = [name for name in context.new_schemes if not context.registry.schemes.find(name)]
        new += context.replaced_schemes
        if not context.options.dry_run:
            scheme_rows.save(context, import_id, caller)
        schemes = [s.document for s in context.new_schemes.values() if context.options.dry_run]
        warnings = [
            report.problem(context.sources[source], None, "", message, "warning")
            for source, message in context.warnings[:1000]
        ]
        chunks = (Chunk(groups, context.sources, schemes, new) for groups in spool.chunks())
        yield ChunkedInput(total, warnings, chunks)


def _spool_file(
    context: ImportContext, caller: Caller, file: InputFile, spool: Spool, on_rows: _OnRows
) -> int:
    """Add a file's rows to the spool, each under its record's object key. Return how many."""
    count = 0
    try:
        for rows in _batches(readers.read_rows(context, file.path, file.name)):
            count += len(rows)
            if count > limits.IMPORT_ROWS:
                raise files.too_many_rows()
            context.count_file_rows(rows)
            spool.add([_assign(context, caller, row) for row in rows])
            on_rows(len(rows))
    except FileRefused as error:
        raise FileRefused(f"{file.name}: {error}") from None
    return count


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Yield the rows in batches, since one step over many rows keeps the CPU's caches warm.

    A batch ends by the clock, so that huge rows do not pile up. It also ends at a scheme, which
    decides how the rows after it are read.
    """
    batch: list[Row] = []
    end = time.monotonic() + _BATCH_SECONDS
    for row in rows:
        batch.append(row)
        if row.kind in _SCHEME_KINDS or time.monotonic() > end:
            yield batch
            batch, end = [], time.monotonic() + _BATCH_SECONDS
    yield batch


def _assign(context: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    if row.kind in _SCHEME_KINDS:
        return "", scheme_rows.check(context, caller, row)
    return assign_record.assign(context, caller, row)


def _check_options(context: ImportContext) -> None:
    """Refuse the file for an unknown key type or link type, rather than refuse every row."""
    options = context.options
    scheme = context.default_scheme() if options.key_type or options.link_type else None
    if scheme is None:
        return
    try:
        if options.key_type:
            parsing.find_key_type(scheme, options.key_type)
    except InvalidInput as error:
        raise FileRefused(error.faults[0].message + ".") from None
    problem = options.link_type and link_types.problem(scheme, cells.link_type(options.link_type))
    if problem:
        raise FileRefused(problem + ".")
