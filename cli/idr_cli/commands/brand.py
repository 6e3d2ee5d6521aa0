"""`idr brand` gives a member its own host and look."""

import base64
import mimetypes
from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from idr.domain import Document
from idr.errors import InvalidInput, NotFound
from idr.json_input import read_json
from idr_cli import code_options, writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.terminal import echo, echo_json, echo_warnings

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.group("brand")
def command() -> None:
    """Set, list and remove brands."""


@command.command("set")
@click.argument("host")
@click.option("--namespace", help="The scheme of its identifiers.")
@click.option(
    "--key-prefix",
    "prefixes",
    multiple=True,
    help="Only keys that start so, such as a GS1 company prefix. May be repeated.",
)
@click.option("--name", help="The name that its pages show.")
@click.option("--logo", type=_FILE, help="A PNG, JPEG or WebP image.")
@click.option("--colour", metavar="#RRGGBB", help="The colour that its pages wear.")
@click.option("--contact", nargs=2, metavar="NAME URL", help="Whom a visitor may turn to.")
@click.option("--apple", type=_FILE, help="Its apple-app-site-association.")
@click.option("--android", type=_FILE, help="Its assetlinks.json.")
@writes.dry_run_option
@url_and_data_options
def set_brand(host: str, dry_run: bool, url: str | None, data: Path, **flags: Any) -> None:
    """Create a brand, or change the members that are given."""
    files = {name: _json_in(path) for name in ("apple", "android") if (path := flags.pop(name))}
    given = _members(**flags)
    with open_client(url, data, create=False) as client:
        try:
            stored = client.call("GET", _route(host))
        except NotFound:
            stored = {"appLinks": {}}
        body = stored | given | {"appLinks": stored["appLinks"] | files}
        saved = client.call("PUT", _route(host), params=writes.query(dry_run), json=body)
    echo_warnings(saved)
    echo("Dry run: nothing was written." if dry_run else f"Saved the brand of {saved['host']}.")


@command.command("list")
@url_and_data_options
def list_brands(url: str | None, data: Path) -> None:
    """List brands, as JSON."""
    with open_client(url, data, create=False) as client:
        echo_json(client.call("GET", "/admin/brands"))


@command.command()
@click.argument("host")
@writes.dry_run_option
@url_and_data_options
def remove(host: str, dry_run: bool, url: str | None, data: Path) -> None:
    """Remove a brand. Codes on its host go on working while that name leads here."""
    with open_client(url, data, create=False) as client:
        echo_warnings(client.call("DELETE", _route(host), params=writes.query(dry_run)))
    echo("Dry run: nothing was written." if dry_run else f"Removed the brand of {host}.")


def _members(
    prefixes: tuple[str, ...], logo: Path | None, contact: tuple[str, str] | None, **plain: object
) -> Document:
    members = {
        "key_prefixes": list(prefixes) or None,
        "logo": logo and _data_url(logo),
        "contact": contact and {"name": contact[0], "url": contact[1]},
    }
    return code_options.as_members(plain | members)


def _data_url(image: Path) -> str:
    media_type = "image/webp" if image.suffix.lower() == ".webp" else mimetypes.guess_type(image)[0]
    return f"data:{media_type};base64,{base64.b64encode(image.read_bytes()).decode()}"


def _json_in(path: Path) -> object:
    try:
        return read_json(path.read_bytes())
    except InvalidInput as error:
        raise InvalidInput.at(path.name, error.faults[0].message) from None


def _route(host: str) -> str:
    return "/admin/brands/" + quote(host, safe="")
