"""`idr withdraw` marks an identifier's thing as gone."""

from pathlib import Path

import click

from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref


@click.command("withdraw")
@click.argument("identifier", metavar="IDENTIFIER")
@click.option("--reason", default="", help="Why it was withdrawn. Visitors see this.")
@click.option("--successor", metavar="KEY|PATH|URL", help="What takes its place.")
@writes.dry_run_option
@url_and_data_options
def command(
    identifier: str,
    reason: str,
    successor: str | None,
    url: str | None,
    data: Path,
    dry_run: bool = False,
) -> None:
    """Withdraw an identifier. A plain scan then gets 410, and its links still answer by type."""
    with open_client(url, data, create=False) as client:
        ref, body = record_ref(client, identifier), {"reason": reason, "successor": successor}
        record = client.call(
            "POST", "/admin/records/withdraw", params=writes.query(dry_run, ref), json=body
        )
    writes.echo_result(record, f"Withdrew {record['resolverUri']}.", dry_run)
