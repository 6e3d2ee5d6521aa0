"""Connects a command to the resolver at --url, or else to the store in --data.

A command takes `_options.url_and_data_options`, and works through `open_client(url, data)`.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from idr.errors import InvalidInput
from idr.settings import public_url
from idr_cli.local import wiring

if TYPE_CHECKING:
    from idr_cli.client import Client

url_option = click.option(
    "--url",
    envvar="IDR_URL",
    metavar="URL",
    help="Work on the resolver at this URL, over HTTP, with the API key in API_KEY.",
)


def remote_url(url: str | None) -> str:
    """Return the URL of the resolver to work on, or "" if the command is to work on a store.

    A typed --data outranks IDR_URL.
    """
    source_of = click.get_current_context().get_parameter_source
    if not url:
        return ""
    if source_of("data") is ParameterSource.COMMANDLINE:
        if source_of("url") is ParameterSource.COMMANDLINE:
            raise click.UsageError("Give --url or --data, not both.")
        return ""
    try:
        return public_url(url)
    except InvalidInput:
        raise InvalidInput.at("--url", "must be a URL such as https://id.example.org") from None


def open_client(
    url: str | None, data: Path, *, create: bool = True, must_exist: bool = False
) -> "Client":
    """Return a client for the resolver at `url`, or else for the store. Use it in a `with` block.

    `create` and `must_exist` say what to do about a missing store, as in `wiring.open_registry`.
    """
    from idr_cli.client import Client  # httpx, which a command that works on a store can do without

    if url := remote_url(url):
        key = os.environ.get("API_KEY", "").strip()
        if not key:
            raise InvalidInput.at("API_KEY", f"must be set to a key of {url}")
        client = Client(url, key)
        click.echo(f"Using the resolver at {url}.", err=True)
        return client
    from idr_cli.local import in_process  # it loads every handler

    return in_process.client(wiring.open_registry(data, create=create, must_exist=must_exist))
