"""`idr resolve` explains which link a scan would get."""

from http import HTTPStatus
from pathlib import Path

import click

from idr.domain.access import COMMAND_LINE
from idr.services.resolving import explain
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo, echo_json

_PARAMETERS = ("path", "linkType", "language", "accept", "context", "accessRole")


@click.command("resolve")
@click.argument("identifier", metavar="IDENTIFIER")
@click.option("--link-type", default="", help="Ask for this link type, such as gs1:pip.")
@click.option("--language", default="", help="The visitor's languages, as in Accept-Language.")
@click.option("--accept", default="", help="The media types that are wanted, as in Accept.")
@click.option("--context", default="", help="Scan in this context, such as the country ca.")
@click.option("--role", default="", help="Scan with this access role.")
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@url_and_data_options
def command(
    identifier: str,
    link_type: str,
    language: str,
    accept: str,
    context: str,
    role: str,
    as_json: bool,
    data: Path,
    url: str | None = None,
) -> None:
    """Show the link that a scan gets, and why.

    IDENTIFIER is a path, a URL, an element string such as (01)...(10)..., or printed digits.
    """
    asked = (identifier, link_type, language, accept, context, role)
    if remote_url(url):
        with open_client(url, data) as client:
            params = dict(zip(_PARAMETERS, asked, strict=True))
            answer = client.call("GET", "/admin/trials/scan", params=params)
    else:  # not through the client, whose handlers take a second to load
        registry = open_registry(data, create=False)
        answer = explain.explain(registry, COMMAND_LINE, explain.Scan(*asked))
    if as_json:
        echo_json(answer)
        return
    echo(f"{answer['status']} {answer['location'] or HTTPStatus(answer['status']).phrase}")
    for link in answer["links"]:
        echo(f"  link: {link['title']} ({link['linkType']}) {link['targetUrl']}")
    for reason in answer["reasons"]:
        echo(f"  why:  {reason}")
