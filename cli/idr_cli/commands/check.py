"""`idr check` checks links' targets, and reports those that fail."""

import base64
import json
import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import click

from idr.domain import Document
from idr.errors import StorageError, counted
from idr.link_checks import notification, runner
from idr.link_checks.results import BAD
from idr.link_checks.verdicts import STATES
from idr.registry import Registry
from idr_cli._options import FILE, url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo

_NOT_OK = ",".join(state for state in STATES if state != "ok")
_MAX_PRINTED = 50


@click.command("check")
@click.option(
    "--namespace",
    "namespaces",
    multiple=True,
    help="Check only this namespace. May be repeated. Default: all.",
)
@click.option(
    "--report",
    type=FILE,
    metavar="FILE",
    help="Save the links that are not ok as CSV. A .json file gets every checked link.",
)
@click.option(
    "--seconds",
    type=click.IntRange(min=1),
    help="Stop after this long. The next run goes on from there, as after Ctrl+C.",
)
@click.option(
    "--set-aside",
    metavar="URL|HOST",
    help="Check nothing, but stop checking and reporting this URL or host.",
)
@click.option("--bring-back", metavar="URL|HOST", help="Check nothing, but undo a --set-aside.")
@url_and_data_options
def command(
    namespaces: tuple[str, ...],
    report: Path | None,
    seconds: int | None,
    url: str | None,
    data: Path,
    set_aside: str | None = None,
    bring_back: str | None = None,
) -> None:
    """Fetch each link's target, and say which have moved or gone. No redirect is changed.

    With --url, nothing is fetched: it shows what that resolver's own checks have found.

    Exit 1 if a link is failing or broken, and 3 if so many hosts failed that the run was discarded.
    """
    if set_aside or bring_back:
        with open_client(url, data) as client:
            for namespace in namespaces or _namespaces(client):
                _change_set_aside(client, namespace, set_aside, bring_back)
        return
    if report and not os.access(report if report.exists() else report.parent, os.W_OK):
        raise click.BadParameter(f"{report} cannot be written.", param_hint="--report")
    if remote_url(url):
        client = open_client(url, data)
    else:
        from idr_cli.local import in_process  # it loads every handler

        registry = open_registry(data, must_exist=True)
        _run_checks(registry, namespaces, seconds or math.inf)
        client = in_process.client(registry)
    with client:
        names = list(dict.fromkeys(namespaces)) or _namespaces(client)
        bad = sum(_print_results(client, namespace) for namespace in names)
        if report:
            with report.open("wb") as out:
                (_write_json if report.suffix == ".json" else _write_csv)(client, names, out)
    sys.exit(1 if bad else 0)


def _change_set_aside(
    client: Client, namespace: str, added: str | None, removed: str | None
) -> None:
    for method, part, text in (("POST", "json", added), ("DELETE", "params", removed)):
        if text:
            site = re.fullmatch(r"(?:https?://)?([^/?#:]+)/?", text)
            named = {"host": site[1]} if site else {"url": text}
            entry: Document = {part: {"namespace": namespace, **named}}
            aside = client.call(method, "/admin/checks/set-aside", **entry)
            listed = ", ".join([*aside["hosts"], *aside["urls"]]) or "nothing"
            echo(f"{namespace} has set aside: {listed}.")


def _run_checks(registry: Registry, namespaces: tuple[str, ...], seconds: float) -> None:
    """Fetch the targets from this machine, and store the results."""
    means = runner.real_dependencies(registry, os.environ)
    schemes = list(map(registry.schemes.get, namespaces)) or registry.schemes.all()
    outcome = runner.run(registry, schemes, means, seconds, is_thorough=True, progress=_progress)
    if sys.stderr.isatty():
        click.echo(err=True)
    if outcome.silent_hosts:
        raise StorageError(notification.outage_message(outcome.silent_hosts))
    if outcome.left:
        why = "time ran out, or a host asked for a pause"
        click.echo(f"{counted(outcome.left, 'link')} left for the next run: {why}.", err=True)


def _progress(checked: int, total: int) -> None:
    """Print progress: on a terminal one line that is rewritten, and in a log one each tenth."""
    line = f"Checked {checked:,} of {counted(total, 'link')}."
    if sys.stderr.isatty():
        click.echo(f"\r{line}", err=True, nl=False)
    elif checked == total or checked % max(total // 10, 10) == 0:
        click.echo(line, err=True)


def _namespaces(client: Client) -> list[str]:
    return [scheme["namespace"] for scheme in client.call("GET", "/identifiers")]


def _print_results(client: Client, namespace: str) -> int:
    """Print a namespace's links that are not ok. Return how many are failing or broken."""
    query = {"namespace": namespace, "state": _NOT_OK, "limit": _MAX_PRINTED}
    page = client.call("GET", "/admin/checks", params=query)
    for link in page["links"]:
        echo(f"{link['state']:<9}{link['url']}")
        for line in _details(link):
            echo(f"{'':<9}{line}")
    if more := page["total"] - len(page["links"]):
        echo(f"And {more:,} more, which --report saves.")
    counts = {**page["counts"], "not checked": page["unchecked"]}
    summary = ", ".join(f"{count:,} {state}" for state, count in counts.items() if count)
    echo(f"{namespace}: {summary or 'no links'}.")
    return sum(counts[state] for state in BAD)


def _details(link: Document) -> Iterator[str]:
    """Yield the lines to print under a link: why it is not ok, and what uses it."""
    reason = link["reason"]
    yield reason[:1].upper() + reason[1:] + (f": {link['title']!r}" if link["title"] else ".")
    if link["checkedUrl"]:
        yield f"Checked as {link['checkedUrl']}"
    if link["finalUrl"]:
        yield f"Leads to {link['finalUrl']}"
    users = [record["path"] for record in link["records"][:1]]
    if link["recordCount"] > 1:
        users.append(counted(link["recordCount"] - 1, "other record"))
    if link["ruleCount"]:
        users.append(counted(link["ruleCount"], "rule"))
    yield f"Used by {' and '.join(users)}; {counted(link['scans'], 'scan')} in 30 days."


def _write_csv(client: Client, namespaces: list[str], out: IO[bytes]) -> None:
    """Write the namespaces' reports as one CSV file, with only the first one's header."""
    for place, namespace in enumerate(namespaces):
        for number, part in enumerate(_pages(client, "/admin/checks/report", namespace=namespace)):
            content = base64.b64decode(part["content"])
            out.write(content.partition(b"\n")[2] if place and not number else content)


def _write_json(client: Client, namespaces: list[str], out: IO[bytes]) -> None:
    links = [
        {"namespace": namespace, **link}
        for namespace in namespaces
        for page in _pages(client, "/admin/checks", namespace=namespace, limit=5000)
        for link in page["links"]
    ]
    out.write(json.dumps({"links": links}, indent=2).encode() + b"\n")


def _pages(client: Client, path: str, **query: object) -> Iterator[Document]:
    """Yield each page of a listing, by following its `nextCursor`."""
    while True:
        page = client.call("GET", path, params=query)
        yield page
        if page["nextCursor"] is None:
            return
        query["cursor"] = page["nextCursor"]
