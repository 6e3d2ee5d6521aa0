"""`idr move` gives an identifier another number."""

from pathlib import Path

import click

from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref


@click.command("move")
@click.argument("identifier", metavar="IDENTIFIER")
@click.argument("destination", metavar="NEW")
@writes.dry_run_option
@url_and_data_options
def command(
    identifier: str, destination: str, url: str | None, data: Path, dry_run: bool = False
) -> None:
    """Move an identifier's links to another, to which its URL then leads.

    NEW is a key of the same type, or else a path or a URL.
    """
    with open_client(url, data, create=False) as client:
        is_key = not destination.startswith(("/", "http://", "https://"))
        body = {"identificationKey": destination} if is_key else record_ref(client, destination)
        ref = record_ref(client, identifier)
        record = client.call(
            "POST", "/admin/records/move", params=writes.query(dry_run, ref), json=body
        )
    writes.echo_result(
        record, f"Moved {record['resolverUri']} to {record['movedTo']['resolverUri']}.", dry_run
    )
