"""`idr labels` makes label sheets, or a ZIP of codes."""

import sys
from pathlib import Path

import click

from idr.errors import counted
from idr.labels.paper_sizes import PAPERS
from idr_cli import code_options, download
from idr_cli._options import output_option, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo, printable


@click.command("labels")
@click.argument("identifier", required=False)
@click.option("--namespace", help="Make a label for each of its records.")
@click.option("--query", "q", metavar="TEXT", help="Only the records that `idr find` would list.")
@click.option("--state", help="Only the records in these states, with commas between them.")
@click.option("--offset", type=int, help="How many records to pass over, in key order.")
@click.option("--limit", type=int, help="The most records to take.")
@output_option(required=True, help="A .pdf of label sheets, or a .zip with a file for each code.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["svg", "png", "eps"], False),
    help="The format of the files in a ZIP. Default: svg.",
)
@code_options.options
@click.option(
    "--paper", type=click.Choice(list(PAPERS), False), help="The size of the sheets. Default: a4."
)
@click.option("--per-sheet", type=int, help="Labels on a sheet. Default: the most that fit.")
@click.option("--copies", type=int, help="How many of each label to put on the sheets.")
@click.option("--outlines", is_flag=True, help="Draw lines to cut along.")
@url_and_data_options
def command(
    identifier: str | None,
    output: Path,
    kind: str | None,
    url: str | None,
    data: Path,
    **flags: object,
) -> None:
    """Make codes for print: for a namespace, a search within it, or one IDENTIFIER.

    Exit 1 if a record could not be read.
    """
    if bool(identifier) == bool(flags["namespace"]):
        raise click.UsageError("Give either --namespace or an IDENTIFIER.")
    body = code_options.as_members(flags) | {"format": _format(output, kind)}
    with open_client(url, data, create=False) as client, download.atomic_file(output) as out:
        body |= record_ref(client, identifier) if identifier else {}
        url_warnings = client.call("GET", "/admin/labels/options")["warnings"]
        _warn(url_warnings)
        job, is_complete = download.fetch(client, "/admin/labels", body, out)
    _warn([warning for warning in job["warnings"] if warning not in url_warnings])
    skipped = f"; left out {job['skipped']:,} deleted, moved or withdrawn" * bool(job["skipped"])
    echo(f"{output}: {counted(job['included'], 'code')}{skipped}.")
    sys.exit(0 if is_complete else 1)


def _format(output: Path, kind: str | None) -> str:
    """Return the API's `format`: pdf, or the kind of image that goes in a ZIP."""
    suffix = output.suffix.lower()
    if suffix not in (".pdf", ".zip"):
        raise click.BadParameter("it must end in .pdf or .zip", param_hint="--output")
    if suffix == ".pdf" and kind:
        raise click.BadParameter("it is for the files in a .zip", param_hint="--format")
    return "pdf" if suffix == ".pdf" else kind or "svg"


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
