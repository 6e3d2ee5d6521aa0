"""`idr reinstate` undoes a withdrawal or a move."""

from pathlib import Path

import click

from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref


@click.command("reinstate")
@click.argument("identifier", metavar="IDENTIFIER")
@writes.dry_run_option
@url_and_data_options
def command(identifier: str, url: str | None, data: Path, dry_run: bool = False) -> None:
    """Undo a withdrawal or a move."""
    with open_client(url, data, create=False) as client:
        ref = record_ref(client, identifier)
        record = client.call("POST", "/admin/records/reinstate", params=writes.query(dry_run, ref))
    writes.echo_result(record, f"Reinstated {record['resolverUri']}.", dry_run)
