"""`idr labels` makes label sheets, or a ZIP of codes."""

import codecs
import re
import sys
from pathlib import Path
from typing import IO

import click

from idr.errors import counted
from idr_cli import code_options, download, label_options
from idr_cli._options import output_option, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo, printable


@click.command("labels")
@click.argument("identifier", required=False)
@click.option("--namespace", help="Make a label for each of its records.")
@click.option("--query", "q", metavar="TEXT", help="Only the records that `idr find` would list.")
@click.option("--state", help="Only the records in these states, with commas between them.")
@click.option(
    "--code",
    "codes",
    multiple=True,
    metavar="IDENTIFIER",
    help="Make a label for this, registered or not. May be repeated.",
)
@click.option(
    "--codes-from",
    type=click.File("rb"),
    metavar="FILE",
    help="The same, for each line of a file. A dash means standard input.",
)
@click.option("--run", metavar="ID", help="Make the labels of this production run.")
@click.option("--offset", type=int, help="How many records to pass over, in key order.")
@click.option("--limit", type=int, help="The most records to take.")
@output_option(required=True, help="A .pdf of label sheets, or a .zip with a file for each code.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["svg", "png", "eps"], False),
    help="The format of the files in a ZIP. Default: svg.",
)
@label_options.options
@url_and_data_options
def command(
    identifier: str | None,
    output: Path,
    kind: str | None,
    url: str | None,
    data: Path,
    codes: tuple[str, ...] = (),
    codes_from: IO[bytes] | None = None,
    **flags: object,
) -> None:
    """Make codes for print: for a namespace, a search within it, one IDENTIFIER, a list or a run.

    Exit 1 if a record could not be read.
    """
    is_listed = bool(codes or codes_from)
    if sum(map(bool, (identifier, flags["namespace"] or is_listed or flags.get("run")))) != 1:
        raise click.UsageError("Give either --namespace or an IDENTIFIER, or else --code or --run.")
    body = code_options.as_members(flags) | {"format": _format(output, kind)}
    if is_listed:
        body["identifiers"] = [*codes, *(_lines(codes_from) if codes_from else ())]
    with open_client(url, data, create=False) as client, download.atomic_file(output) as out:
        body |= record_ref(client, identifier) if identifier else {}
        url_warnings = client.call("GET", "/admin/labels/options")["warnings"]
        _warn(url_warnings)
        job, is_complete = download.fetch(client, "/admin/labels", body, out)
    _warn([warning for warning in job["warnings"] if warning not in url_warnings])
    skipped = f"; left out {job['skipped']:,} deleted, moved or withdrawn" * bool(job["skipped"])
    echo(f"{output}: {counted(job['included'], 'code')}{skipped}.")
    sys.exit(0 if is_complete else 1)


def _lines(file: IO[bytes]) -> list[str]:
    """Return the lines that are not blank, of a file in UTF-8 or, with its mark, UTF-16."""
    content = file.read()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        raise click.BadParameter("save it as UTF-8", param_hint="--codes-from") from None
    return list(filter(None, map(str.strip, re.split("[\r\n]", text))))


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
