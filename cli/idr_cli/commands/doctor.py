"""`idr doctor` checks a store, or a deployed resolver."""

import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import click

from idr.search import schedule
from idr.services.maintenance import doctor
from idr.services.maintenance.doctor import CheckResult
from idr_cli import checkup
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo


@click.command("doctor")
@click.option("--repair", is_flag=True, help="Repair what can be, and rebuild the search indexes.")
@url_and_data_options
def command(repair: bool, data: Path, url: str | None = None) -> None:
    """Check the settings, the store and every record, or with --url a deployed resolver.

    If the URL is a brand's host, check that. Exit 1 if there is a problem.
    """
    if not remote_url(url):
        sys.exit(_report(_check_store(data, repair)))
    if repair:
        raise click.UsageError("--repair works on a store. Leave out --url, and unset IDR_URL.")
    with open_client(url, data) as client, closing(checkup.run_checks(client)) as results:
        sys.exit(_report(results))


def _check_store(data: Path, repair: bool) -> Iterator[CheckResult]:
    registry = open_registry(data, must_exist=True)
    yield from doctor.check_settings(registry.settings)
    if registry.settings.read_only and not repair:
        yield CheckResult("warning", "READ_ONLY is set, so conditional writes were not tried.")
    else:
        yield from doctor.check_conditional_writes(registry.store)
    yield from doctor.check_contents(registry, repair=repair)
    if repair:
        yield from schedule.rebuild(registry)


def _report(results: Iterator[CheckResult]) -> int:
    """Print each result, and return the exit status."""
    is_healthy = True
    for result in results:
        echo(f"{result.level:<9}{result.message}")
        is_healthy = is_healthy and result.level != "problem"
    return 0 if is_healthy else 1
