"""`idr retarget` replaces the start of many targets."""

import sys
from pathlib import Path

import click

from idr.domain import Document
from idr.errors import StorageError, counted
from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo


@click.command("retarget")
@click.argument("old")
@click.argument("new")
@click.option("--namespace", default="", help="Change only this namespace. Default: all.")
@click.option("--dry-run", is_flag=True, help="Say what would change, and change nothing.")
@url_and_data_options
def command(old: str, new: str, namespace: str, dry_run: bool, url: str | None, data: Path) -> None:
    """Replace OLD with NEW at the start of targets, such as when a website moves.

    Exit 1 if a link or a rule could not be changed.
    """
    with open_client(url, data, must_exist=True) as client:
        body = {"namespace": namespace, "old": old, "new": new, "dryRun": dry_run}
        path = f"/admin/imports/{client.call('POST', '/admin/retargets', json=body)['id']}"
        job = client.wait(path)
        for example in (job["preview"] or {}).get("examples", ()):
            echo(f"{example['path']}  {example['before']} -> {example['after']}")
        is_refused = False
        for problem in client.problems(path, job):
            echo(f"{problem['severity']}: {problem['message']}")
            is_refused |= problem["severity"] == "error"
    writes.echo_stopped(job, dry_run)
    echo(_outcome(job, dry_run))
    if job["updated"] and not dry_run:
        echo(f"To put them back: idr undo {job['id']}")
    if job["status"] != "done":
        raise StorageError(job["message"])
    sys.exit(1 if is_refused else 0)


def _outcome(job: Document, dry_run: bool) -> str:
    if job["status"] == "done" and not job["rows"]:
        return f"No target that starts with {job['options']['old']} is left to move."
    rules = job.get("rules", 0)
    links, records = counted(job.get("links", 0), "link"), counted(job["updated"] - rules, "record")
    and_rules = f", and {counted(rules, 'rule')}" if rules else ""
    return f"{'Would move' if dry_run else 'Moved'} {links} in {records}{and_rules}."
