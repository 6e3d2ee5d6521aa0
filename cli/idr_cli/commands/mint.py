"""`idr mint` makes identifiers."""

import os
import shlex
from pathlib import Path

import click

from idr.errors import StorageError, counted
from idr_cli import code_options, download, writes
from idr_cli._options import idempotency_option, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo


@click.command("mint")
@click.option("--namespace", required=True, help="The scheme to mint in.")
@click.option(
    "--key-type",
    "identification_key_type",
    metavar="TYPE",
    help="The key type. Default: GTIN, or the scheme's only one.",
)
@click.option(
    "--prefix",
    help="An ARK's NAAN and shoulder, the first digits of a GTIN-13, or the text before a counter.",
)
@click.option("--count", type=int, help="How many to make. Default: 1.")
@click.option("--description", help="The name to give each new record.")
@click.option("--start-at", type=int, metavar="NUMBER", help="The number to go on counting from.")
@click.option("--digits", type=int, help="Pad a counter with zeros to this length.")
@click.option("--urls", is_flag=True, help="Print each one's URL, in place of its key.")
@idempotency_option
@writes.dry_run_option
@url_and_data_options
def command(
    urls: bool, idempotency_key: str, dry_run: bool, url: str | None, data: Path, **flags: object
) -> None:
    """Make identifiers that nobody has had, and print one on each line.

    Each gets a reserved record, which answers 404 until it has a link.
    """
    name = idempotency_key or ("" if dry_run else os.urandom(8).hex())
    body, headers = code_options.as_members(flags), {"Idempotency-Key": name}
    with open_client(url, data, create=False) as client:
        query = writes.query(dry_run)
        try:
            answer = client.call("POST", "/admin/mint", params=query, json=body, headers=headers)
        except StorageError:
            if not dry_run:
                advice = f"To finish, run this again with --idempotency-key {shlex.quote(name)}"
                download.echo_warning(f"Some may have been reserved. {advice}")
            raise
    for warning in answer.get("warnings", ()):
        download.echo_warning(warning)  # not among the keys, which a program may be reading
    for record in answer["records"]:
        echo(record["resolverUri" if urls else "identificationKey"])
    done = f"Reserved {counted(len(answer['keys']), 'identifier')}."
    click.echo("Dry run: nothing was written." if dry_run else done, err=True)
