"""`idr scheme` manages identifier schemes."""

from pathlib import Path
from typing import Any

import click

from idr.domain import Document, Scheme
from idr.domain.access import COMMAND_LINE
from idr.domain.identifiers.parsing import display_name
from idr.errors import IdrError
from idr.json_input import read_json
from idr.models.base import validate
from idr.models.schemes import NewScheme
from idr.registry import Registry
from idr.services import schemes
from idr_cli._options import url_and_data_options
from idr_cli.client import Client
from idr_cli.connection import open_client, remote_url
from idr_cli.local.wiring import open_registry
from idr_cli.terminal import echo, echo_json, echo_warnings


@click.group("scheme")
def command() -> None:
    """Add, list, show and delete identifier schemes."""


@command.command()
@click.argument("source", metavar="FILE|gs1|museum|ark")
@click.option(
    "--namespace", metavar="NAME", help="Save the scheme under this name instead of its own."
)
@url_and_data_options
def add(source: str, namespace: str | None, data: Path, url: str | None = None) -> None:
    """Create or overwrite a scheme, from a JSON file or a built-in one."""
    document = new = None
    if source not in schemes.BUILT_IN:
        document = _from_file(source, namespace)
        new = validate(NewScheme, document)
    if remote_url(url):
        with open_client(url, data) as client:
            is_new, saved = _post(client, source, namespace, document)
    else:  # not through the client, since a file may be larger than a request
        is_new, saved = _store(open_registry(data), source, namespace, new)
    echo_warnings(saved)
    echo(f"{'Created' if is_new else 'Overwrote'} the scheme {saved['namespace']}.")


@command.command("list")
@url_and_data_options
def list_schemes(data: Path, url: str | None = None) -> None:
    """List schemes, with their key types."""
    with open_client(url, data, create=False) as client:
        for scheme in map(Scheme.from_document, client.call("GET", "/identifiers")):
            echo(f"{scheme.namespace:<16}  {', '.join(map(display_name, scheme.key_types))}")


@command.command()
@click.argument("namespace")
@url_and_data_options
def show(namespace: str, data: Path, url: str | None = None) -> None:
    """Print a scheme as JSON, which `add` reads back."""
    with open_client(url, data, create=False) as client:
        echo_json(client.call("GET", "/identifiers", params={"namespace": namespace}))


@command.command()
@click.argument("namespace")
@url_and_data_options
def delete(namespace: str, data: Path, url: str | None = None) -> None:
    """Delete a scheme. Its records stay."""
    with open_client(url, data, create=False) as client:
        client.call("DELETE", "/identifiers", params={"namespace": namespace})
    echo(f"Deleted the scheme {namespace}. Its records stay in the store.")


def _from_file(path: str, namespace: str | None) -> Any:
    with click.open_file(path, "rb") as file:
        document = read_json(file.read())
    if namespace is not None and isinstance(document, dict):
        document["namespace"] = namespace
    return document


def _post(client: Client, name: str, namespace: str | None, document: Any) -> tuple[bool, Document]:
    """Save a scheme through the API. Return whether it is new, and the response.

    With no `document`, save the built-in scheme `name`.
    """
    if document is None:
        path, params = f"/identifiers/built-in/{name}", {"namespace": namespace or ""}
        answer = client.request("POST", path, params=params)
    else:
        answer = client.request("POST", "/identifiers", json=document)
    saved = client.read(answer)
    if answer.status_code == 202:
        return False, _once_saved(client, saved)
    return answer.status_code == 201, saved


def _once_saved(client: Client, started: Document) -> Document:
    """Wait for the job that saves a scheme, and return its namespace and warnings."""
    click.echo(f"Preparing the stored keys, as the job {started['id']}.", err=True)
    job = client.wait(f"/admin/jobs/{started['id']}")
    if job["status"] != "done":
        raise IdrError(job["message"])
    late = [problem["message"] for problem in job["problems"]]
    return {"namespace": job["options"]["namespace"], "warnings": [*started["warnings"], *late]}


def _store(
    registry: Registry, name: str, namespace: str | None, new: NewScheme | None
) -> tuple[bool, Document]:
    """Save a scheme straight into the store, and return what `_post` would."""
    if new is None:
        saved = schemes.put_built_in(registry, COMMAND_LINE, name, namespace)
    else:
        saved = schemes.put(registry, COMMAND_LINE, new)
    return saved.is_new, {"namespace": saved.scheme.namespace, "warnings": saved.warnings}
