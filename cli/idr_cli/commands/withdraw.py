"""`idr withdraw` marks an identifier's thing as gone."""

from pathlib import Path

import click

from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo


@click.command("withdraw")
@click.argument("identifier", metavar="IDENTIFIER")
@click.option("--reason", default="", help="Why it was withdrawn. Visitors see this.")
@click.option("--successor", metavar="KEY|PATH|URL", help="What takes its place.")
@url_and_data_options
def command(
    identifier: str, reason: str, successor: str | None, url: str | None, data: Path
) -> None:
    """Withdraw an identifier. A plain scan then gets 410, and its links still answer by type."""
    with open_client(url, data, create=False) as client:
        ref, body = record_ref(client, identifier), {"reason": reason, "successor": successor}
        record = client.call("POST", "/admin/records/withdraw", params=ref, json=body)
    echo(f"Withdrew {record['resolverUri']}.")
