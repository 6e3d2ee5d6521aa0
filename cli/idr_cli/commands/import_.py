"""`idr import` imports files into a store, or into a deployed resolver."""

import json
import sys
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import IO, Any

import click
from pydantic.alias_generators import to_camel

from idr.domain import Document
from idr.errors import FileRefused, counted
from idr.imports.downloads.refused_rows import Format
from idr.imports.models import ImportOptions
from idr.imports.report import OUTCOMES, Report
from idr.models.base import validate
from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client, remote_url
from idr_cli.local.direct_import import StoreImport
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo
from idr_cli.upload import UploadedImport

_PROBLEMS_SHOWN = 20
_EXISTING = click.Path(exists=True, dir_okay=False, path_type=Path)
_WRITABLE = click.Path(dir_okay=False, writable=True, path_type=Path)


def _parse_map(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter('write it as FIELD=COLUMN, such as key="Object Number"')
    return dict(pair.split("=", 1) for pair in pairs)


def _parse_link(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter('write it as COLUMN=WHAT, such as "Notice=gs1:instructions,fr"')
    return dict(pair.rsplit("=", 1) for pair in pairs)


@click.command("import")
@click.argument("files", nargs=-1, required=True, type=_EXISTING)
@click.option(
    "--namespace",
    default="",
    help="Import into this namespace alone. Default: the only one, or DEFAULT_NAMESPACE.",
)
@click.option(
    "--key-type",
    default="",
    help="The key type, such as gtin, if neither the row nor its column's name says it.",
)
@click.option(
    "--link-type",
    default="",
    help="The type of links that name none. Default: describedby, or gs1:pip for GS1.",
)
@click.option(
    "--map",
    "mapping",
    multiple=True,
    callback=_parse_map,
    metavar="FIELD=COLUMN",
    help="Name the column of key, url, title or another field. May be repeated.",
)
@click.option(
    "--link",
    multiple=True,
    callback=_parse_link,
    metavar="COLUMN=WHAT",
    help="What a column of URLs holds: a language, a link type, both, or ignore. May be repeated.",
)
@click.option(
    "--url-template",
    default="",
    help="Build each URL from columns, as in https://shop.example/products/{Handle}.",
)
@click.option("--sheet", default="", help="The one sheet of a workbook to read.")
@click.option(
    "--encoding",
    default="",
    help="The encoding of a file that is not Unicode, such as windows-1251 or shift_jis.",
)
@click.option(
    "--mode",
    type=click.Choice(["add", "update", "replace"]),
    default="add",
    show_default=True,
    help="What to do about the links that are stored already.",
)
@click.option("--dry-run", is_flag=True, help="Report what would happen, and write nothing.")
@click.option(
    "--report",
    "report_path",
    type=_WRITABLE,
    metavar="REPORT.json",
    help="Save the whole report as JSON.",
)
@click.option(
    "--refused",
    "refused_path",
    type=_WRITABLE,
    metavar="ROWS.xlsx",
    help="Save the refused rows with their causes, as .xlsx or .csv, to correct and import.",
)
@url_and_data_options
def command(
    files: tuple[Path, ...],
    mapping: dict[str, str],
    report_path: Path | None,
    data: Path,
    refused_path: Path | None = None,
    url: str | None = None,
    **flags: Any,
) -> None:
    """Import CSV, TSV, workbooks, JSON, linksets, Resolver CE files or Linked Art, zipped or not.

    Exit 0: all went in. 1: some rows were refused. 2: a file was refused, and nothing was
    written. 3: the store failed; running the import again completes it.
    """
    members = {to_camel(name): value for name, value in flags.items()}
    options = validate(ImportOptions, members | {"map": mapping})
    for flag, path in (("--report", report_path), ("--refused", refused_path)):
        if path and path.resolve() in map(Path.resolve, files):
            raise click.BadParameter("it would overwrite an input file", param_hint=flag)
    with ExitStack() as stack:
        # Opened first, so that a path which cannot be written stops the import before it starts.
        report_file = report_path and stack.enter_context(report_path.open("w", encoding="utf-8"))
        refused_file = refused_path and stack.enter_context(refused_path.open("wb"))
        job: StoreImport | UploadedImport
        if remote_url(url):
            job = UploadedImport(stack.enter_context(open_client(url, data)), options)
        else:
            job = StoreImport(open_registry(data), options)
        try:
            report = job.run(files)
        except FileRefused as error:
            if report_file:
                refusal = {"columns": job.columns(), "message": str(error)}
                json.dump(Report().to_document() | refusal, report_file, indent=1)
            raise
        if report_file:
            json.dump(report, report_file, indent=1)
        _print_report(report, options, is_saved=report_path is not None)
        if refused_file:
            _save_refused(job, refused_file)
    sys.exit(1 if report["refused"] else 0)


def _save_refused(job: StoreImport | UploadedImport, file: IO[bytes]) -> None:
    kind: Format = "xlsx" if file.name.lower().endswith(".xlsx") else "csv"
    saved, has_more = job.save_refused(file, kind)
    rest = " Only the first are listed: import the whole file again for more." * has_more
    echo(f"Saved {counted(saved, 'refused row')} in {click.format_filename(file.name)}.{rest}")


def _print_columns(columns: list[Document]) -> None:
    """Print how the columns were used, in one line for each table."""
    for table, group in groupby(columns, _table_name):
        listed = list(group)
        used = "; ".join(f"{c['name']} = {c['use']}" for c in listed if c["use"]) or "none used"
        ignored = "; ".join(c["name"] for c in listed if not c["use"])
        of = f" of {table}" if table else ""
        echo(f"Columns{of}: {used}." + (f" Ignored: {ignored}." if ignored else ""))


def _table_name(column: Document) -> str:
    return ", ".join(filter(None, (column.get("file"), column.get("sheet"))))


def _print_report(report: Document, options: ImportOptions, is_saved: bool) -> None:
    _print_columns(report["columns"])
    problems = sorted(report["problems"], key=lambda problem: problem["severity"] != "error")
    for problem in problems[:_PROBLEMS_SHOWN]:
        row = problem["row"] and f"row {problem['row']}"
        where = filter(None, (problem["file"], problem.get("sheet"), row, problem["column"]))
        echo(f"{problem['severity']}: {', '.join(where)}: {problem['message']}")
    if (more := len(problems) + report.get("problemsOmitted", 0) - _PROBLEMS_SHOWN) > 0:
        advice = "see the report" if is_saved else "see the report, with --report FILE"
        echo(f"... and {more:,} more: {advice}.")
    writes.echo_effects(report)
    writes.echo_stopped(report, options.dry_run)
    if report["fileRows"] != report["rows"]:
        echo(f"The file has {counted(report['fileRows'], 'row')}. Below, each link counts as one.")
    counts = ", ".join(f"{report[outcome]:,} {outcome}" for outcome in OUTCOMES)
    rows = counted(report["rows"], "row")
    retired = f" {counted(report['retired'], 'link')} retired." * bool(report["retired"])
    echo(f"{rows}: {counts}.{retired}" + " Dry run: nothing was written." * options.dry_run)
    if (report["created"] or report["updated"]) and not options.dry_run:
        echo(f"To undo it: idr undo {report['id']}")
