"""`idr link` manages the links of an identifier."""

from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from idr.domain import Document
from idr_cli import writes
from idr_cli._options import combined, url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo, echo_json

_DATES = {"from": "validFrom", "until": "validUntil"}
_TIME = "such as 2030-01-31 or 2030-01-31T09:00:00Z. An empty value clears it."
# Each is named for the member of a link that it sets.
_member_options = combined(
    click.option(
        "--link-type",
        "--type",
        "linkType",
        metavar="TYPE",
        help="What the link is for, such as gs1:pip.",
    ),
    click.option("--title", "title", help="The link's name, which visitors see."),
    click.option(
        "--language",
        "hreflang",
        multiple=True,
        metavar="TAG",
        help="The page's language, such as fr. May be repeated.",
    ),
    click.option(
        "--mime-type",
        "mimeType",
        metavar="TYPE",
        help="The target's media type, such as application/pdf.",
    ),
    click.option(
        "--context",
        "context",
        multiple=True,
        help="Where the link applies, such as the country ca. May be repeated.",
    ),
    click.option(
        "--role",
        "accessRole",
        multiple=True,
        help="An access role that the link is for. May be repeated.",
    ),
    click.option(
        "--default/--no-default",
        "defaultLinkType",
        default=None,
        help="Whether this is the default link, which a plain scan gets.",
    ),
    click.option("--valid-from", "validFrom", metavar="TIME", help=f"When it starts, {_TIME}"),
    click.option("--valid-until", "validUntil", metavar="TIME", help=f"When it ends, {_TIME}"),
)


@click.group("link")
def command() -> None:
    """Add, list, change and retire links.

    IDENTIFIER is a path, a URL, an element string such as (01)...(10)..., or printed digits.
    """


@command.command()
@click.argument("identifier")
@click.argument("target")
@click.option("--description", default="", help="The name of the product or object.")
@click.option("--new", "is_new", is_flag=True, help="Refuse an identifier that ever had a record.")
@_member_options
@writes.dry_run_option
@url_and_data_options
def add(
    identifier: str,
    target: str,
    description: str,
    url: str | None,
    data: Path,
    dry_run: bool = False,
    is_new: bool = False,
    **flags: Any,
) -> None:
    """Register a link. Its type is gs1:pip in a GS1 scheme, else describedby."""
    with open_client(url, data, create=False) as client:
        ref = record_ref(client, identifier)
        link = {
            "linkType": flags["linkType"] or _default_link_type(client, ref["namespace"]),
            "title": description or ref["identificationKey"],
            "targetUrl": target,
        }
        body = ref | {"description": description, "responses": [link | _given_members(flags)]}
        query, headers = writes.query(dry_run), {"If-None-Match": "*"} if is_new else {}
        answer = client.call("POST", "/resolver", params=query, json=body, headers=headers)
    done = f"Registered the link {answer['responses'][0]['linkId']} on {answer['resolverUri']}."
    writes.echo_result(answer, done, dry_run)


@command.command("list")
@click.argument("identifier")
@click.option("--json", "as_json", is_flag=True, help="Print every member, as JSON.")
@url_and_data_options
def list_links(identifier: str, as_json: bool, url: str | None, data: Path) -> None:
    """List an identifier's links, with their ids."""
    with open_client(url, data, create=False) as client:
        links = client.call("GET", "/resolver/links", params=record_ref(client, identifier))
    if as_json:
        echo_json(links)
    for link in () if as_json else links:
        echo(_line(link))


@command.command("set")
@click.argument("link_id", metavar="ID")
@click.option("--target", "targetUrl", metavar="URL", help="The link's new target.")
@click.option("--active/--inactive", "active", default=None, help="Serve the link, or retire it.")
@_member_options
@writes.dry_run_option
@url_and_data_options
def set_members(
    link_id: str, url: str | None, data: Path, dry_run: bool = False, **flags: Any
) -> None:
    """Change some members of a link. The others stay as they are."""
    if not (members := _given_members(flags)):
        raise click.UsageError("Give at least one option to change, such as --target.")
    with open_client(url, data, create=False) as client:
        link = client.call("PATCH", _path(link_id), params=writes.query(dry_run), json=members)
    writes.echo_result(link, _line(link), dry_run)


@command.command()
@click.argument("link_id", metavar="ID")
@writes.dry_run_option
@url_and_data_options
def retire(link_id: str, url: str | None, data: Path, dry_run: bool = False) -> None:
    """Stop serving a link. `set ID --active` brings it back."""
    with open_client(url, data, create=False) as client:
        body = {"active": False}  # unlike DELETE, this answers with its effects
        link = client.call("PATCH", _path(link_id), params=writes.query(dry_run), json=body)
    writes.echo_result(link, f"Retired the link {link_id}.", dry_run)


def _path(link_id: str) -> str:
    return "/resolver/links/" + quote(link_id, safe="").replace(".", "%2E")


def _default_link_type(client: Client, namespace: str) -> str:
    scheme = client.call("GET", "/identifiers", params={"namespace": namespace})
    return "gs1:pip" if scheme.get("standard") == "gs1" else "describedby"


def _given_members(flags: Document) -> Document:
    """Return the link members that the typed options set. An empty option clears its member."""
    members = {name: value for name, value in flags.items() if value not in (None, ())}
    for name, value in members.items():
        if isinstance(value, tuple):
            members[name] = list(filter(None, value))
        elif name.startswith("valid"):
            members[name] = value or None
    return members


def _line(link: Document) -> str:
    """Return a link as one line of `idr link list`."""
    details = [
        *link.get("hreflang", ()),
        *["default"] * bool(link.get("defaultLinkType")),
        *["retired"] * (not link["active"]),
        *(f"{word} {link[name]}" for word, name in _DATES.items() if link.get(name)),
    ]
    suffix = f"  ({', '.join(details)})" if details else ""
    return f"{link['linkId']}  {link['linkType']}  {link['targetUrl']}{suffix}"
