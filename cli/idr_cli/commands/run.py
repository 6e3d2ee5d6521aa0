"""`idr run` makes a production run, lists a product's, or fetches one again."""

from pathlib import Path
from typing import IO
from urllib.parse import quote

import click

from idr.domain import Document
from idr.errors import IdrError, counted
from idr.labels import listed_codes
from idr.labels import service as labels
from idr.labels.models import NewLabels
from idr.models.base import validate
from idr_cli import code_options, download, label_options
from idr_cli._options import idempotency_option, output_option, url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo

_OF_THE_RUN = ("lot", "count", "serials", "expiry", "attributes")


def _parse_attributes(
    _: click.Context, __: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str] | None:
    attributes = dict(pair.partition("=")[::2] for pair in pairs)
    if len(attributes) < len(pairs) or not all(attributes.values()):
        raise click.BadParameter("give each once, as AI=VALUE, such as 11=301231")
    return attributes or None


@click.command("run")
@click.argument("identifier", metavar="IDENTIFIER", required=False)
@click.option("--lot", help="The lot, which every code carries.")
@click.option("--count", type=int, help="How many serial numbers to issue.")
@click.option(
    "--serials",
    type=click.Choice(["sequential", "random"], False),
    help="Default: sequential. Random ones cannot be guessed.",
)
@click.option("--expiry", metavar="DATE", help="An expiry date for every code, such as 2030-12-31.")
@click.option(
    "--attribute",
    "attributes",
    multiple=True,
    callback=_parse_attributes,
    metavar="AI=VALUE",
    help="Another data attribute for every code. May be repeated.",
)
@click.option("--again", metavar="ID", help="Fetch this run again, and issue nothing.")
@output_option(help="A .csv for a printer, or a .pdf of labels.")
@label_options.options
@idempotency_option
@url_and_data_options
def command(
    identifier: str | None,
    again: str | None,
    output: Path | None,
    idempotency_key: str,
    url: str | None,
    data: Path,
    **flags: object,
) -> None:
    """Issue serial numbers for a lot of a product. With only IDENTIFIER, list its runs."""
    new = code_options.as_members({name: flags.pop(name) for name in _OF_THE_RUN})
    layout = code_options.as_members(flags | {"outlines": flags["outlines"] or None})
    if not (identifier or again) or (again and new):
        raise click.UsageError("Give either an IDENTIFIER and the run's options, or --again.")
    if bool(new or again) != bool(output):
        raise click.UsageError("--output goes with --count or --again, and they with it.")
    if output:
        _check_output(output, layout, new.get("count"))
    with open_client(url, data, create=False) as client:
        if output is None:
            _list(client, record_ref(client, identifier or ""))
            return
        with download.atomic_file(output) as out:  # first, since no serial can be taken back
            headers = {"Idempotency-Key": idempotency_key}
            if again:
                job = client.call("POST", f"/admin/runs/{quote(again, safe='')}/file")
            else:
                ref = record_ref(client, identifier or "")
                job = client.call("POST", "/admin/runs", params=ref, json=new, headers=headers)
            count = _save(client, job, layout if _is_pdf(output) else None, out)
    echo(f"{output}: {counted(count, 'code')} of the run {job['run']}.")


def _is_pdf(output: Path) -> bool:
    return output.suffix.lower() == ".pdf"


def _check_output(output: Path, layout: Document, count: object) -> None:
    """Refuse a file that could not be made, before its serial numbers are issued."""
    if _is_pdf(output):
        labels.check_layout(wanted := validate(NewLabels, layout))
        if isinstance(count, int) and count > 0:
            listed_codes.run_span(count, wanted.model_dump(by_alias=True))
    elif output.suffix.lower() != ".csv":
        raise click.BadParameter("it must end in .csv or .pdf", param_hint="--output")
    elif layout:
        raise click.UsageError("The options for labels go with a .pdf.")


def _save(client: Client, job: Document, layout: Document | None, out: IO[bytes]) -> int:
    """Write the job's CSV, or with a layout its run's labels. Return the number of codes."""
    try:
        if layout is None:
            done, _ = download.save(client, job["id"], out)
        else:
            run = {"run": job["run"], "namespace": job["options"]["namespace"]}
            done, _ = download.fetch(client, "/admin/labels", layout | run, out)
    except IdrError:
        click.echo(f"The run is stored. Fetch it with: idr run --again {job['run']}", err=True)
        raise
    for warning in done["warnings"]:
        download.echo_warning(warning)
    return int(done["included"])


def _list(client: Client, ref: dict[str, str]) -> None:
    cursor: str | None = ""
    while cursor is not None:
        page = client.call("GET", "/admin/runs", params=ref | {"cursor": cursor})
        for run in page["runs"]:
            serials = counted(run["count"], f"{run['serials']} serial")
            echo(f"{run['id']}  {run['createdAt'][:10]}  {run['lot']}  {serials}")
        if not (cursor or page["runs"]):
            echo("It has no run.")
        cursor = page["nextCursor"]
