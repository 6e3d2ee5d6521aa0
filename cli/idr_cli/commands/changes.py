"""`idr changes` lists who changed what."""

from collections.abc import Iterator
from pathlib import Path

import click

from idr.changes import csv_report
from idr.domain import Document
from idr.errors import counted
from idr_cli._options import selection_options, url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client
from idr_cli.terminal import echo

_PAGE = 1000
_SHOWN = 50


@click.command("changes")
@selection_options
@click.option("--limit", type=click.IntRange(1), help=f"Default: {_SHOWN}, or for CSV all.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, for a spreadsheet.")
@url_and_data_options
def command(
    limit: int | None, as_csv: bool, url: str | None, data: Path, **flags: str | None
) -> None:
    """List the changes in a namespace, newest first. A job is one line."""
    limit = limit or (None if as_csv else _SHOWN)
    query = {name: value for name, value in flags.items() if value}
    with open_client(url, data, create=False) as client:
        for number, page in enumerate(_pages(client, query, limit)):
            if as_csv:
                text = csv_report.as_csv(page["changes"], is_first_page=number == 0)
                click.echo(text.encode(errors="replace"), nl=False)
            else:
                for change in page["changes"]:
                    echo(_line(change))
    if page["nextCursor"]:
        click.echo("There are older changes. Raise --limit to see them.", err=True)
    if not page["asOf"]:
        click.echo("Warning: the search index is still being built, so some are missing.", err=True)


def _pages(client: Client, query: dict[str, str], limit: int | None) -> Iterator[Document]:
    cursor: str | None = ""
    while cursor is not None and limit != 0:
        paging = {"cursor": cursor, "limit": min(limit or _PAGE, _PAGE)}
        page = client.call("GET", "/admin/changes", params=query | paging)
        yield page
        cursor, limit = page["nextCursor"], limit and limit - len(page["changes"])


def _line(change: Document) -> str:
    job = change.get("job") and f"{change['job']}, {counted(change['records'], 'record')}"
    what = (change["action"], change["identifier"] or job, change["name"])
    return "  ".join(filter(None, (change["at"], change["by"]["name"] or "(unknown)", *what)))
