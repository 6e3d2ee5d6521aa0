"""`idr qr` draws one identifier's code."""

from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import click

from idr.labels import one_code, printed_urls
from idr.labels.style import Style
from idr.registry import Registry
from idr.services.resolving import typed_input
from idr_cli import code_options
from idr_cli._options import output_option, url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo


class _Code(NamedTuple):
    url: str
    image: bytes
    warnings: list[str]


@click.command("qr")
@click.argument("identifier", metavar="IDENTIFIER")
@output_option(required=True, help="A file ending in .svg, .png or .eps.")
@click.option(
    "--scale",
    type=int,
    help="Pixels for each module. Default: 8, or about 600 dpi with --module-size.",
)
@code_options.options
@url_and_data_options
def command(
    identifier: str,
    output: Path,
    scale: int | None,
    data: Path,
    url: str | None = None,
    **flags: object,
) -> None:
    """Write a QR code of an identifier's permanent URL, with its data attributes.

    IDENTIFIER is a path, a URL, an element string such as (01)...(10)..., or printed digits.
    """
    kind, options = output.suffix[1:].lower(), code_options.as_members(flags | {"scale": scale})
    if remote_url(url):
        with open_client(url, data) as client:
            code = _fetch(client, identifier, kind, options)
    else:
        code = _draw(open_registry(data, create=False), identifier, kind, options)
    for warning in code.warnings + Style.from_options(options).warnings():
        click.echo(f"Warning: {warning}", err=True)
    output.write_bytes(code.image)
    echo(f"{output}: {code.url}")


def _draw(registry: Registry, identifier: str, kind: str, options: one_code.Options) -> _Code:
    """Draw the code in this process, with the store's schemes."""
    segments, query = typed_input.to_path(registry, registry.schemes.find, identifier)
    url = one_code.url(registry, registry.schemes.find, segments, query, options)
    return _Code(url, one_code.draw(url, kind, options), printed_urls.warnings(registry.base))


def _fetch(client: Client, identifier: str, kind: str, options: one_code.Options) -> _Code:
    """Have a deployed resolver draw the code."""
    target = client.call("GET", "/admin/trials/name", params={"path": identifier})["target"]
    path, _, attributes = target.partition("?")
    query = "&".join(filter(None, (urlencode({"format": kind, **options}), attributes)))
    answer = client.request("GET", f"/qr{path}?{query}")
    warnings = client.call("GET", "/admin/labels/options")["warnings"]
    return _Code(answer.links["describes"]["url"], answer.content, warnings)
