"""`idr undo` takes back an import, a retarget or a rollback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import click

from idr.domain.access import COMMAND_LINE
from idr.errors import StorageError, counted
from idr.undo.service import start
from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client, remote_url
from idr_cli.local import in_process
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo


@click.command("undo")
@click.argument("job_id", metavar="ID")
@url_and_data_options
def command(job_id: str, data: Path, url: str | None = None) -> None:
    """Put back what an import, a retarget or a rollback changed.

    A link that has changed since is left alone. Exit 1 if a record could not be read or written.
    """
    with _started(job_id, url, data) as (client, undo_id):
        path = f"/admin/imports/{undo_id}"
        report = client.wait(path)
        for problem in client.problems(path, report):
            echo(f"{problem['severity']}: {problem['message']}")
    writes.echo_effects(report)
    writes.echo_stopped(report)
    left = report["skipped"] + report["refused"]
    left_alone = f", and left {left:,} alone" if left else ""
    echo(f"Put back {counted(report['updated'], 'record')}{left_alone}.")
    if report["status"] != "done":
        raise StorageError(report["message"])
    sys.exit(1 if report["refused"] else 0)


@contextmanager
def _started(job_id: str, url: str | None, data: Path) -> Iterator[tuple[Client, str]]:
    """Start to undo a job, and yield a client and the undo's own id."""
    if remote_url(url):
        with open_client(url, data) as client:
            yield client, client.call("POST", f"/admin/imports/{quote(job_id, safe='')}/undo")["id"]
        return
    registry = open_registry(data, must_exist=True)
    # Unlike a request, the command has time to search every record if there is no undo journal.
    job = start(registry, COMMAND_LINE, job_id, is_waited_for=True)
    with in_process.client(registry) as client:
        yield client, job.id
