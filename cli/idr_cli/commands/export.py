"""`idr export` writes records to a file."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

import click

from idr.errors import DamagedObject, counted
from idr.exports import formats
from idr.services.schemes import deleted_with_records
from idr_cli import download
from idr_cli._options import output_option, url_and_data_options
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import printable


@click.command("export")
@click.option(
    "--namespace",
    "namespaces",
    multiple=True,
    help="Export only this namespace. May be repeated. Default: all.",
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(["jsonl", "csv", "xlsx"]),
    help="The file's format. Default: as its name ends, else jsonl.",
)
@output_option(help="The file to write. Default: standard output.")
@url_and_data_options
def command(
    namespaces: tuple[str, ...],
    kind: str | None,
    output: Path | None,
    data: Path,
    url: str | None = None,
) -> None:
    """Export records. JSON Lines restore everything. CSV is for programs, XLSX for spreadsheets."""
    kind = kind or (output.suffix.lower().removeprefix(".") if output else "")
    if kind == "xlsx" and output is None and sys.stdout.isatty():
        raise click.BadParameter("a workbook needs a file", param_hint="--output")
    if remote_url(url):
        with open_client(url, data) as client, _open_output(output) as out:
            is_complete = download.export(client, namespaces, kind, out)
        sys.exit(0 if is_complete else 1)
    registry = open_registry(data, must_exist=True)  # an empty backup must not pass as good
    damaged: list[DamagedObject] = []
    schemes = []
    deleted = {scheme.namespace: scheme for scheme in deleted_with_records(registry)}
    can_hold = registry.schemes.can_hold
    for namespace in namespaces or [*filter(can_hold, registry.schemes.namespaces()), *deleted]:
        try:
            schemes.append(deleted.get(namespace) or registry.schemes.get(namespace))
        except DamagedObject as damage:
            damaged.append(damage)
    with _open_output(output) as out:
        kind = kind if kind in formats.FORMATS else "jsonl"
        count = formats.write_file(
            registry, kind, schemes, out, damaged.append, download.echo_warning
        )
    for error in damaged:
        click.echo(f"Left out: {printable(error)}", err=True)
    click.echo(f"Exported {counted(count, 'record')}.", err=True)
    sys.exit(1 if damaged else 0)


@contextmanager
def _open_output(output: Path | None) -> Iterator[IO[bytes]]:
    """Open the output file, or standard output if none is named."""
    with download.atomic_file(output) if output else nullcontext(sys.stdout.buffer) as out:
        yield out
        out.flush()  # so that a full disk fails the command
