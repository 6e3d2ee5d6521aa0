"""Imports files straight into a store, in the command's own process."""

import sys
from contextlib import AbstractContextManager, ExitStack
from itertools import count
from pathlib import Path
from typing import IO, Any

import click

from idr.domain import Document
from idr.domain.access import COMMAND_LINE
from idr.imports.chunking.split import InputFile
from idr.imports.downloads import refused_rows
from idr.imports.job import Importer, save_report
from idr.imports.models import ImportOptions
from idr.imports.report import Report
from idr.imports.rows import ImportContext
from idr.imports.stored_job import ImportJob
from idr.jobs import undo_journal
from idr.jobs.job import new_id
from idr.registry import Registry
from idr.stores.deferred import DeferredStore
from idr.stores.sqlite import SqliteStore
from idr_cli.local import parallel_import


class StoreImport:
    """`idr import` on a store. Its job is stored last, and only if it changed something."""

    def __init__(self, registry: Registry, options: ImportOptions) -> None:
        self._registry, self._options = registry, options
        self._context, self._report = ImportContext(registry, options), Report()

    def run(self, files: tuple[Path, ...]) -> Document:
        """Import the files as one, and return the report."""
        store, inputs = self._registry.store, [InputFile(file, _file_name(file)) for file in files]
        name = Path(inputs[0].name).name + (" and others" if inputs[1:] else "")
        job = ImportJob.open(DeferredStore(store), new_id(), name, self._options, COMMAND_LINE)
        importer = Importer(self._registry, job)
        self._context, self._report = importer.context, importer.report
        self._read_and_write(importer, inputs)
        if undo_journal.exists(store, job.id):
            save_report(ImportJob.open(store, job.id, name, job.options, job.caller), self._report)
        return self._report.to_document()

    def columns(self) -> list[Document]:
        """Return what became of each column, even if the file was then refused."""
        return self._context.columns()

    def save_refused(self, out: IO[bytes], kind: refused_rows.Format) -> tuple[int, bool]:
        """Write the refused rows. Return how many there are, and whether some are missing."""
        rows = refused_rows.rows(self._report.problems)
        refused_rows.write(out, rows, kind)
        return len(rows), self._report.is_cut_short

    def _read_and_write(self, importer: Importer, inputs: list[InputFile]) -> None:
        report, store, is_dry = importer.report, self._registry.store, self._options.dry_run
        size = sum(file.path.stat().st_size for file in inputs)
        is_large = isinstance(store, SqliteStore) and size >= parallel_import.WORTH_IT_FROM_BYTES
        with ExitStack() as stack:
            pool = stack.enter_context(parallel_import.start_pool()) if is_large else None
            with _progress_bar("Reading", None) as bar:
                parts = stack.enter_context(importer.read(inputs, bar.update))
            report.id, report.columns = importer.job.id, self.columns()
            report.file_rows = importer.context.file_rows
            for problem in parts.warnings:
                report.add_problem(problem)
            if not is_dry:  # said first, so that an import which is killed can be undone
                click.echo(f"Writing as the import {report.id}.", err=True)
            action = "Checking" if is_dry else "Writing"
            bar = stack.enter_context(_progress_bar(action, parts.rows))
            if isinstance(store, SqliteStore) and parts.rows >= parallel_import.WORTH_IT_FROM_ROWS:
                arguments = self._registry, store.path, self._options, importer.job.author
                for chunk, rows in parallel_import.write(*arguments, parts.chunks, pool):
                    report.add(rows, chunk.sources)
                    bar.update(chunk.rows)
                return
            for chunk in parts.chunks:
                importer.write(chunk)
                bar.update(chunk.rows)


def _progress_bar(label: str, length: int | None) -> AbstractContextManager[Any]:
    # click wants something to count through, even when the length is not known.
    rows = count() if length is None else range(length)
    hidden = not sys.stderr.isatty()
    return click.progressbar(rows, label=label, hidden=hidden, show_pos=True, file=sys.stderr)


def _file_name(path: Path) -> str:
    """Return the path as valid Unicode."""
    return str(path).encode(errors="replace").decode()
