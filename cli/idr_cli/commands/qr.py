from pathlib import Path

import click

from idr.core.identifiers import split_path
from idr.services import qr
from idr_cli.paths import path_and_query
from idr_cli.terminal import echo
from idr_cli.workspace import DEFAULT_URL, data_option, open_registry


@click.command("qr")
@click.argument("identifier", metavar="PATH|URL")
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="A file ending in .svg or .png.",
)
@click.option("--scale", type=int, default=qr.USUAL_SCALE, help="Pixels for each module.")
@data_option
def command(identifier: str, output: Path, scale: int, data: Path) -> None:
    """Write a QR code of an identifier's lasting URL."""
    registry = open_registry(data)
    path, _ = path_and_query(identifier, registry.base)
    url = qr.lasting_url(registry, registry.schemes.find, split_path(path))
    output.write_bytes(qr.draw(url, output.suffix[1:].lower(), scale))
    echo(f"{output}: {url}")
    if registry.base == DEFAULT_URL:
        click.echo("Warning: set RESOLVER_DOMAIN before you print this code.", err=True)
