"""Runs a job that makes a file, such as an export, and saves that file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from idr.domain import Document
from idr.errors import IdrError, counted
from idr_cli.client import Client
from idr_cli.terminal import printable


def export(client: Client, namespaces: tuple[str, ...], kind: str, out: IO[bytes]) -> bool:
    """Export records through the API into `out`. Return False if an error left something out."""
    body = {"namespaces": namespaces, "format": kind if kind in ("csv", "xlsx") else "jsonl"}
    job, is_complete = fetch(client, "/admin/exports", body, out)
    for warning in job["warnings"]:
        echo_warning(warning)
    click.echo(f"Exported {counted(job['included'], 'record')}.", err=True)
    return is_complete


def echo_warning(warning: str) -> None:
    """Print a warning about a file to standard error."""
    click.echo(f"Warning: {printable(warning)}", err=True)


def fetch(client: Client, route: str, body: Document, out: IO[bytes]) -> tuple[Document, bool]:
    """Start a job at `route`, wait for it, and write its file to `out`.

    Return the job, and whether it had no errors. Its problems are printed to standard error.
    """
    return save(client, client.call("POST", route, json=body)["id"], out)


def save(client: Client, job_id: str, out: IO[bytes]) -> tuple[Document, bool]:
    """Do as `fetch`, for a job that has been started."""
    path = f"/admin/jobs/{job_id}"
    job = client.wait(path)
    if job["status"] != "done":
        raise IdrError(job["message"])
    client.download(job["downloadUrl"], out)
    is_complete = True
    for problem in client.problems(path, job):
        is_warning = problem["severity"] == "warning"
        click.echo("Warning: " * is_warning + printable(problem["message"]), err=True)
        is_complete &= is_warning
    return job, is_complete


@contextmanager
def atomic_file(output: Path) -> Iterator[IO[bytes]]:
    """Open a temporary file for writing, and rename it to `output` if the block succeeds.

    A failure then cannot replace a good file with half of one.
    """
    if output.exists() and not output.is_file():
        raise click.BadParameter("it is not a regular file", param_hint="--output")
    part = output.with_name(output.name + ".part")
    try:
        with part.open("wb") as file:
            yield file
        part.replace(output)
    finally:
        part.unlink(missing_ok=True)
