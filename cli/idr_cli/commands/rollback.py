"""`idr rollback` puts back the changes since a time."""

import sys
from pathlib import Path

import click

from idr.errors import IdrError, counted
from idr_cli import code_options, writes
from idr_cli._options import selection_options, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo


@click.command("rollback")
@selection_options
@writes.dry_run_option
@url_and_data_options
def command(url: str | None, data: Path, **flags: object) -> None:
    """Put back the changes to records since a time. Later identifiers and open recalls are kept.

    Exit 1 if a record could not be put back.
    """
    with open_client(url, data, create=False) as client:
        started = client.call("POST", "/admin/rollbacks", json=code_options.as_members(flags))
        path = f"/admin/jobs/{started['id']}"
        report = client.wait(path)
        for problem in client.problems(path, report):
            echo(f"{problem['severity']}: {problem['message']}")
    is_dry, records = bool(flags["dry_run"]), counted(report["updated"], "record")
    writes.echo_effects(report)
    writes.echo_stopped(report, is_dry)
    if report["status"] != "done":
        raise IdrError(report["message"])
    if is_dry:
        echo(f"Dry run: it would put back {records}.")
    else:
        echo(f"Put back {records}, as the rollback {report['id']}.")
    sys.exit(1 if report["refused"] else 0)
