"""`idr member` manages what the people who sign in may do."""

from pathlib import Path
from urllib.parse import quote

import click

from idr_cli import code_options
from idr_cli._options import grant_options, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo, echo_json


@click.group("member")
def command() -> None:
    """Add, list and remove the memberships of people who sign in."""


@command.command()
@click.option("--email", help="Their address, which the provider must have verified.")
@click.option("--subject", help="Or else their subject at the provider.")
@click.option("--group", help="Or else a group, for everyone in it.")
@click.option("--name", help="What history calls them, if their token has no name.")
@grant_options
@url_and_data_options
def add(prefixes: tuple[str, ...], url: str | None, data: Path, **flags: object) -> None:
    """Give someone a role within a scope. It replaces their role in that very scope."""
    body = code_options.as_members(flags) | {"keyPrefixes": prefixes}
    with open_client(url, data, create=False) as client:
        echo_json(client.call("POST", "/admin/members", json=body))


@command.command("list")
@url_and_data_options
def list_members(url: str | None, data: Path) -> None:
    """List memberships, as JSON."""
    with open_client(url, data, create=False) as client:
        echo_json(client.call("GET", "/admin/members"))


@command.command()
@click.argument("member_id", metavar="ID")
@url_and_data_options
def remove(member_id: str, url: str | None, data: Path) -> None:
    """Remove a membership, at once."""
    with open_client(url, data, create=False) as client:
        client.call("DELETE", "/admin/members/" + quote(member_id, safe=""))
    echo(f"Removed the membership {member_id}.")
