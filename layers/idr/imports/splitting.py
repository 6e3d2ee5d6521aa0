"""The first half of an import: read every file, and group the rows by record."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple, Self

from idr import limits
from idr.core import link_types, parsing
from idr.core.access import Caller
from idr.core.documents import Document
from idr.errors import FileRefused, InvalidInput
from idr.imports import cells, files, placement, readers, report, scheme_rows
from idr.imports.rows import Reading, Row, Source
from idr.imports.spool import Group, Spool


class InputFile(NamedTuple):
    path: Path
    name: str


class Chunk(NamedTuple):
    """Some records' rows, with all that a writer needs to know of the files."""

    groups: list[Group]
    sources: list[Source]
    new_schemes: list[Document]  # in a dry run, the store does not have them

    @classmethod
    def from_document(cls, document: Document) -> Self:
        sources = [Source(*source) for source in document["sources"]]
        return cls(document["groups"], sources, document["new_schemes"])

    @property
    def rows(self) -> int:
        return sum(len(rows) for _, rows in self.groups)


class Split(NamedTuple):
    rows: int
    remarks: list[Document]
    chunks: Iterator[Chunk]


@contextmanager
def split(
    reading: Reading,
    caller: Caller,
    inputs: Sequence[InputFile],
    on_rows: Callable[[int], None] = lambda _: None,
) -> Iterator[Split]:
    """Raises `FileRefused` before anything is written."""
    _check_options(reading)
    with tempfile.TemporaryDirectory() as folder, closing(Spool(Path(folder))) as spool:
        total = sum(_spool_file(reading, caller, file, spool, on_rows) for file in inputs)
        if not reading.options.dry_run:
            scheme_rows.save(reading)
        schemes = [s.document for s in reading.new_schemes.values() if reading.options.dry_run]
        remarks = [
            report.problem(reading.sources[source], None, "", remark, "warning")
            for source, remark in reading.remarks[:1000]
        ]
        yield Split(total, remarks, (Chunk(c, reading.sources, schemes) for c in spool.chunks()))


def _spool_file(
    reading: Reading, caller: Caller, file: InputFile, spool: Spool, on_rows: Callable[[int], None]
) -> int:
    count = 0

    def placed() -> Iterator[tuple[str, Row]]:
        nonlocal count
        for count, row in enumerate(readers.read(reading, file.path, file.name), 1):
            if count > limits.IMPORT_ROWS:
                raise files.too_many_rows()
            if count % 1000 == 0:
                on_rows(1000)
            if row.kind in ("scheme", "rules"):
                yield "", scheme_rows.check(reading, caller, row)
            else:
                yield placement.place(reading, caller, row)

    try:
        spool.add(placed())
    except FileRefused as error:
        raise FileRefused(f"{file.name}: {error}") from None
    on_rows(count % 1000)
    return count


def _check_options(reading: Reading) -> None:
    """A wrong option is one message, not the same refusal for every row."""
    options = reading.options
    scheme = reading.default_scheme() if options.key_type or options.link_type else None
    if scheme is None:
        return
    try:
        if options.key_type:
            parsing.find_key_type(scheme, options.key_type)
    except InvalidInput as error:
        raise FileRefused(error.faults[0].message + ".") from None
    if options.link_type and (
        problem := link_types.problem(scheme, cells.link_type(options.link_type))
    ):
        raise FileRefused(problem + ".")
