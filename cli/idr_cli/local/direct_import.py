"""Importing files straight into a store, in the command's own process."""

import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack
from itertools import count
from pathlib import Path
from typing import IO, Any

import click

from idr.domain.access import COMMAND_LINE
from idr.domain.documents import Document
from idr.imports import runner
from idr.imports.chunking.split import Chunk, InputFile, Split, split
from idr.imports.downloads import refused_rows
from idr.imports.job import ImportJob, new_id
from idr.imports.models import ImportOptions
from idr.imports.report import Report
from idr.imports.rows import ImportContext, Row
from idr.imports.write.writer import Writer
from idr.jobs import undo_journal
from idr.registry import Registry
from idr.stores.sqlite import SqliteStore
from idr_cli.local import parallel_import


class StoreImport:
    def __init__(self, registry: Registry, options: ImportOptions) -> None:
        self._reading = ImportContext(registry, options)
        self._report = Report()

    def run(self, files: tuple[Path, ...]) -> Document:
        self._report = _run(self._reading, [InputFile(file, _name(file)) for file in files])
        return self._report.to_document()

    def columns(self) -> list[Document]:
        return self._reading.columns()

    def save_refused(self, out: IO[bytes], kind: refused_rows.Format) -> tuple[int, bool]:
        """How many rows were saved, and whether there are more."""
        rows = refused_rows.rows(self._report.problems)
        refused_rows.write(out, rows, kind)
        return len(rows), self._report.is_cut_short


def _run(reading: ImportContext, inputs: list[InputFile]) -> Report:
    registry, options = reading.registry, reading.options
    import_id = new_id()
    source = {
        "id": import_id,
        "file": Path(inputs[0].name).name + (" and others" if inputs[1:] else ""),
    }
    stamp = {"writeId": import_id, **COMMAND_LINE.author, "import": source}
    report = Report()
    report.id = import_id
    with ExitStack() as stack:
        is_large = (
            sum(file.path.stat().st_size for file in inputs) >= parallel_import.WORTH_IT_FROM_BYTES
        )
        is_embedded = isinstance(registry.store, SqliteStore)
        pool = stack.enter_context(parallel_import.helpers()) if is_large and is_embedded else None
        with _bar("Reading", None) as bar:
            parts = stack.enter_context(split(reading, COMMAND_LINE, inputs, bar.update, import_id))
        report.columns = reading.columns()
        for remark in parts.remarks:
            report.add_problem(remark)
        if not options.dry_run:
            # Said first, so that an import which is killed can be undone.
            click.echo(f"Writing as the import {import_id}.", err=True)
        with _bar("Checking" if options.dry_run else "Writing", parts.rows) as bar:
            for chunk, rows in _written(registry, options, stamp, parts, pool):
                report.add(rows, chunk.sources)
                bar.update(chunk.rows)
    if undo_journal.exists(registry.store, import_id):
        job = ImportJob.open(registry.store, import_id, source["file"], options, COMMAND_LINE)
        runner.record(job, report)
    return report


def _written(
    registry: Registry,
    options: ImportOptions,
    stamp: Document,
    parts: Split,
    pool: ProcessPoolExecutor | None,
) -> Iterator[tuple[Chunk, Iterable[Row]]]:
    if isinstance(registry.store, SqliteStore) and parts.rows >= parallel_import.WORTH_IT_FROM_ROWS:
        return parallel_import.write(
            registry, registry.store.path, options, stamp, parts.chunks, pool
        )
    writer = Writer(registry, options, stamp)
    return ((chunk, writer.write(chunk)) for chunk in parts.chunks)


def _bar(label: str, length: int | None) -> AbstractContextManager[Any]:
    # click wants something to count through, even when the length is not known.
    rows = count() if length is None else range(length)
    hidden = not sys.stderr.isatty()
    return click.progressbar(rows, label=label, hidden=hidden, show_pos=True, file=sys.stderr)


def _name(path: Path) -> str:
    return str(path).encode(errors="replace").decode()
