"""`idr recall` opens, lists and ends a product's recalls."""

from pathlib import Path

import click

from idr.domain import Document
from idr.domain.records.recall import Recall
from idr_cli import writes
from idr_cli._options import url_and_data_options
from idr_cli.connection import open_client
from idr_cli.record_refs import record_ref
from idr_cli.terminal import echo


def _parse_languages(
    _: click.Context, __: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("write it as TAG=URL, such as fr=https://example.org/rappel")
    return dict(pair.split("=", 1) for pair in pairs)


@click.command("recall")
@click.argument("identifier", metavar="IDENTIFIER")
@click.option("--to", "target", metavar="URL", help="Open a recall, with this as its notice.")
@click.option("--lot", "lots", multiple=True, help="Recall this lot alone. May be repeated.")
@click.option(
    "--serial", "serials", multiple=True, help="Recall this serial number alone. May be repeated."
)
@click.option(
    "--language",
    "targets",
    multiple=True,
    callback=_parse_languages,
    metavar="TAG=URL",
    help="The notice in another language. May be repeated.",
)
@click.option("--end", "recall_id", metavar="ID", help="End the recall with this id.")
@writes.dry_run_option
@url_and_data_options
def command(
    identifier: str,
    target: str | None,
    lots: tuple[str, ...],
    serials: tuple[str, ...],
    targets: dict[str, str],
    recall_id: str | None,
    dry_run: bool,
    url: str | None,
    data: Path,
) -> None:
    """Recall a product, or some of its lots. With neither --to nor --end, list its open recalls."""
    if target is not None and recall_id is not None:
        raise click.UsageError("Give either --to or --end.")
    if target is None and (lots or serials or targets):
        raise click.UsageError("--lot, --serial and --language go with --to.")
    with open_client(url, data, create=False) as client:
        ref = record_ref(client, identifier)
        query = writes.query(dry_run, ref)
        if target is not None:
            body = {"targetUrl": target, "targets": targets, "lots": lots, "serials": serials}
            record = client.call("POST", "/admin/records/recall", params=query, json=body)
            (recall,) = (one for one in record["recalls"] if one["id"] == record["recallId"])
            writes.echo_result(
                record,
                f"Opened the recall {recall['id']}, of {Recall.from_document(recall).subject}.",
                dry_run,
            )
        elif recall_id is not None:
            record = client.call(
                "POST", "/admin/records/end-recall", params=query, json={"id": recall_id}
            )
            writes.echo_result(record, f"Ended the recall {recall_id}.", dry_run)
        else:
            _list(client.call("GET", "/admin/records", params=ref | {"qualifierPath": "/"}))


def _list(record: Document) -> None:
    for recall in record["recalls"]:
        echo(f"{recall['id']}  {recall['targetUrl']}  ({Recall.from_document(recall).subject})")
    if moved := record.get("movedTo"):
        echo(f"It has moved to {moved['resolverUri']}, and the recalls there apply.")
    elif not record["recalls"]:
        echo("It has no open recall.")
