"""`idr key` manages scoped API keys."""

from pathlib import Path
from urllib.parse import quote

import click

from idr.models.base import validate
from idr.models.keys import NewKey
from idr_cli._options import grant_options, url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo, echo_json


@click.group("key")
def command() -> None:
    """Issue, list and revoke scoped API keys."""


@command.command()
@click.argument("name")
@grant_options
@click.option("--read-only", is_flag=True, help="The same as --role viewer.")
@url_and_data_options
def add(
    name: str,
    namespaces: tuple[str, ...],
    prefixes: tuple[str, ...],
    read_only: bool,
    expires_at: str | None,
    data: Path,
    url: str | None = None,
    role: str | None = None,
) -> None:
    """Issue an API key. It is shown this once."""
    scope = {"namespaces": list(namespaces), "keyPrefixes": list(prefixes), "readOnly": read_only}
    body = {"name": name, **scope, "expiresAt": expires_at} | ({"role": role} if role else {})
    validate(NewKey, body)  # before a store is made for it
    with open_client(url, data) as client:
        echo_json(client.call("POST", "/admin/keys", json=body))


@command.command("list")
@url_and_data_options
def list_keys(data: Path, url: str | None = None) -> None:
    """List API keys, as JSON."""
    with open_client(url, data, create=False) as client:
        echo_json(client.call("GET", "/admin/keys"))


@command.command()
@click.argument("key_id", metavar="ID")
@url_and_data_options
def revoke(key_id: str, data: Path, url: str | None = None) -> None:
    """Revoke an API key, at once."""
    with open_client(url, data, create=False) as client:
        client.call("DELETE", "/admin/keys/" + quote(key_id, safe=""))
    echo(f"Revoked the key {key_id}.")
