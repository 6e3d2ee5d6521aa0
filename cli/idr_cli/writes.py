"""What the commands that write a link or a record share: `--dry-run`, and printing effects."""

from collections.abc import Iterable, Iterator
from urllib.parse import urlsplit

import click

from idr.domain import Document
from idr.errors import counted
from idr_cli.terminal import echo, echo_warnings

_MOST_LINES = 20

dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Say what scans would get, and change nothing."
)


def query(dry_run: bool, ref: dict[str, str] | None = None) -> dict[str, str]:
    """Return the query of a write: the record that it names, if any, and `dryRun` if asked."""
    return (ref or {}) | ({"dryRun": "true"} if dry_run else {})


def echo_result(answer: Document, done: str, dry_run: bool) -> None:
    """Print a write's warnings and effects, and last what it did."""
    echo_warnings(answer)
    echo_effects(answer)
    if dry_run and not answer.get("effects"):
        echo("No plain scan would change.")
    echo("Dry run: nothing was written." if dry_run else done)


def echo_effects(answer: Document) -> None:
    """Print the `effects` of a write or a job, with one line for the languages that share one."""
    lines = list(_lines(answer.get("effects", ())))
    for line in lines[:_MOST_LINES]:
        echo(line)
    if rest := len(lines[_MOST_LINES:]):
        echo(f"... and {rest:,} more.")


def echo_stopped(job: Document, dry_run: bool = False) -> None:
    """Print how many codes a job stopped from answering, if any."""
    if stopped := job.get("stopped"):
        echo(f"{counted(stopped, 'code')} {'would stop' if dry_run else 'stopped'} answering.")


def _lines(effects: Iterable[Document]) -> Iterator[str]:
    languages: dict[tuple[str, ...], list[str]] = {}
    for effect in effects:
        change = tuple(effect[name] for name in ("identifier", "from", "before", "after"))
        languages.setdefault(change, []).append(effect["language"] or "")
    for (url, moment, before, after), tags in languages.items():
        named = ", ".join(filter(None, tags))
        who = f" in {named}" + " and other languages" * ("" in tags) if named else ""
        when = f" from {moment}" if moment else ""
        yield f"scan: {urlsplit(url).path}{who}{when}: {before} -> {after}"
