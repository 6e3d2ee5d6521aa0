"""`idr scans` prints a report of scans."""

import os
from collections.abc import Iterator
from pathlib import Path

import click

from idr.domain import Document
from idr.errors import counted
from idr.scan_reports import csv_report
from idr_cli._options import url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo, echo_json

_BARS = "▁▂▃▄▅▆▇█"
_FACETS = {
    "outcomes": "Outcomes",
    "linkTypes": "Link types",
    "languages": "Languages",
    "countries": "Countries",
}


@click.command("scans")
@click.argument("identifier", required=False)
@click.option(
    "--namespace", help="The namespace to report on. Default: the only one, or DEFAULT_NAMESPACE."
)
@click.option(
    "--from",
    "first",
    metavar="DATE",
    help="The first day, such as 2030-01-01. Default: 30 days in all.",
)
@click.option("--to", "last", metavar="DATE", help="The last day, in UTC. Default: today.")
@click.option("--limit", default=10, show_default=True, help="How many keys each list has.")
@click.option("--sample/--real", default=None, help="Show the demo's sample data, or real scans.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the report as CSV.")
@url_and_data_options
def command(
    identifier: str | None,
    namespace: str | None,
    first: str | None,
    last: str | None,
    limit: int,
    sample: bool | None,
    as_json: bool,
    as_csv: bool,
    url: str | None,
    data: Path,
) -> None:
    """Show how often a namespace, or one IDENTIFIER, is scanned."""
    if as_json and as_csv:
        raise click.UsageError("Give --json or --csv, not both.")
    if identifier and namespace:
        raise click.UsageError("Give IDENTIFIER or --namespace, not both.")
    given = {"from": first, "to": last, "limit": limit, "sample": sample}
    with open_client(url, data, must_exist=True) as client:
        subject = record_ref(client, identifier) if identifier else _namespace(client, namespace)
        params = {name: value for name, value in given.items() if value is not None} | subject
        report = client.call("GET", "/admin/scans", params=params)
    if as_json:
        echo_json(report)
    elif as_csv:
        click.echo(csv_report.as_csv(report).encode(), nl=False)
    else:
        for line in _lines(report):
            echo(line)


def _namespace(client: Client, given: str | None) -> dict[str, str]:
    """Return the parameter for the given namespace, or else for the only or the default one."""
    if given:
        return {"namespace": given}
    names = [scheme["namespace"] for scheme in client.call("GET", "/identifiers")]
    default = names[0] if len(names) == 1 else os.environ.get("DEFAULT_NAMESPACE") or "gs1"
    if default not in names:
        raise click.UsageError(f"Give --namespace: {', '.join(names) or 'there is none yet'}.")
    return {"namespace": default}


def _lines(report: Document) -> Iterator[str]:
    """Yield a report as lines of text."""
    yield from report["notes"]
    subject = report["record"]["resolverUri"] if report["record"] else report["namespace"]
    yield f"{subject}, {report['from']} to {report['to']}"
    yield f"{counted(report['total'], 'scan')} by people, and {report['bots']:,} by bots."
    if not report["total"]:
        return
    days = [day["total"] for day in report["days"]]
    bars = "".join(_BARS[n * (len(_BARS) - 1) // max(days)] if n else "·" for n in days)
    yield f"  {'By day':<11} {bars}  at most {max(days):,}"
    for member, title in _FACETS.items():
        if counts := [f"{name} {count:,}" for name, count in report[member].items()]:
            yield f"  {title:<11} {', '.join(counts[:8])}" + ", ..." * (len(counts) > 8)
    for member, title in (("top", "Most scanned"), ("unknown", "Scanned, but not registered")):
        if report[member] and not report["record"]:
            yield f"{title}:"
            for code in report[member]:
                about = code.get("description", "")
                yield f"{code['total']:>9,}  {code['resolverUri']}  {about}".rstrip()
