"""`idr find` searches for records."""

from collections.abc import Iterator
from pathlib import Path
from typing import get_args

import click

from idr import registry
from idr.domain import Document
from idr.errors import counted
from idr.search import refresh
from idr.search.entries import STATES
from idr.search.sorting import Sort
from idr_cli._options import url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client, remote_url
from idr_cli.terminal import echo, echo_json, printable

_PAGE = 1000


@click.command("find")
@click.argument("text", nargs=-1)
@click.option("--namespace", help="Search only this namespace. Default: all.")
@click.option(
    "--state",
    type=click.Choice(STATES),
    multiple=True,
    help="Find only records in this state. May be repeated.",
)
@click.option(
    "--sort",
    type=click.Choice(get_args(Sort)),
    default="key",
    show_default=True,
    help="The order. A leading minus reverses it.",
)
@click.option(
    "--limit",
    type=click.IntRange(0),
    default=50,
    show_default=True,
    help="How many to show of each namespace. 0 shows all.",
)
@click.option("--json", "as_json", is_flag=True, help="Print `records` and `total` as JSON.")
@url_and_data_options
def command(
    text: tuple[str, ...],
    namespace: str | None,
    state: tuple[str, ...],
    sort: str,
    limit: int,
    as_json: bool,
    url: str | None,
    data: Path,
) -> None:
    """Find records by words, a URL, or a key in any spelling.

    Each line has a record's URL, its state, its description and where it leads, between tabs.
    """
    is_local = not remote_url(url)
    query = {"q": " ".join(text), "state": ",".join(state), "sort": sort}
    records: list[Document] = []
    total = shown = 0
    with open_client(url, data, must_exist=True) as client:
        for name in [namespace] if namespace else _namespaces(client):
            if is_local:  # where no schedule may be running
                refresh.refresh(registry.current(), registry.current().schemes.get(name).namespace)
            for page in _pages(client, query | {"namespace": name}, limit):
                shown += len(page["records"])
                (records.extend if as_json else _print)(page["records"])
            total += page["total"]
            if not page["complete"]:
                click.echo(printable(f"Only part of {name} has been searched."), err=True)
    if as_json:
        echo_json({"records": records, "total": total})
    else:
        partly = f", and showed {shown:,}" if shown < total else ""
        echo(f"Found {counted(total, 'record')}{partly}.")


def _namespaces(client: Client) -> list[str]:
    return [scheme["namespace"] for scheme in client.call("GET", "/identifiers")]


def _pages(client: Client, query: dict[str, str], limit: int) -> Iterator[Document]:
    """Yield pages of results until there are `limit` records. A limit of 0 takes all."""
    cursor, fetched = "", 0
    while cursor is not None and (not limit or fetched < limit):
        size = min(limit - fetched, _PAGE) if limit else _PAGE
        params = query | {"cursor": cursor, "limit": str(size)}
        page = client.call("GET", "/admin/records", params=params)
        cursor, fetched = page["nextCursor"], fetched + len(page["records"])
        yield page


def _print(records: list[Document]) -> None:
    for record in records:
        members = ("resolverUri", "state", "description", "destination")
        click.echo("\t".join(printable(record[name] or "") for name in members))
