"""`idr restore` brings a deleted record back."""

from pathlib import Path

import click

from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref


@click.command("restore")
@click.argument("identifier", metavar="IDENTIFIER")
@writes.dry_run_option
@url_and_data_options
def command(identifier: str, dry_run: bool, url: str | None, data: Path) -> None:
    """Bring a deleted record back. To restore a backup, use `idr import`."""
    with open_client(url, data, create=False) as client:
        query = writes.query(dry_run, record_ref(client, identifier))
        record = client.call("POST", "/admin/records/restore", params=query)
    writes.echo_result(record, f"Brought back {record['resolverUri']}.", dry_run)
