"""`idr serve` runs the whole resolver on this machine."""

import os
import socket
from pathlib import Path

import click

from idr import registry
from idr.registry import Registry
from idr.stores.s3 import S3Store
from idr_cli.local import demo as demo_data
from idr_cli.local import server, wiring
from idr_cli.local.gateway import Gateway
from idr_cli.local.scan_counter import counting_scans
from idr_cli.local.search_refresher import SearchRefresher
from idr_cli.local.uploads import LocalUploads
from idr_cli.local.worker import LocalWorker


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=3000,
    envvar="PORT",
    show_default=True,
    help="The port to listen on. 0 takes any free one.",
)
@wiring.data_option
@click.option("--demo", is_flag=True, help="Add sample schemes, records and scans; print a tour.")
@click.option(
    "--check-links",
    is_flag=True,
    envvar="CHECK_LINKS",
    help="Fetch links' targets every hour, and when someone asks in the console.",
)
def command(port: int, data: Path, demo: bool, check_links: bool = False) -> None:
    """Serve the resolver on 127.0.0.1."""
    listener = _listen(port)
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    settings = wiring.settings(default_url=url)
    settings = settings._replace(api_key=settings.api_key or wiring.stored_api_key(data))
    store = wiring.open_store(data, settings)
    if isinstance(store, S3Store):
        store.ensure_bucket()
    wired = Registry(settings._replace(imports_bucket=""), store)
    wired.uploads = uploads = LocalUploads(data / "uploads", wired, url)
    wired.worker = worker = LocalWorker(wired)
    registry.install(wired)
    if demo:
        demo_data.load(wired)
    if check_links:
        from idr_cli.local.link_checker import LocalLinkChecker  # unless asked, nothing fetches

        checker = LocalLinkChecker(wired)
        wired.link_checker = checker.submit
        checker.start()
    refresher = SearchRefresher(wired)
    uploads.on_end = worker.on_end = refresher.after
    refresher.start()
    uploads.start()
    worker.start()

    # A key from the environment is the operator's own, and may be a real one.
    key = "" if os.environ.get("API_KEY") else settings.api_key
    where = f"the bucket {settings.s3.bucket}" if settings.s3.bucket else data / "store.sqlite3"
    tour = demo_data.tour(url, key or "$API_KEY") if demo else ""
    click.echo(
        f"Serving {where} at {url}\n"
        f"  Console  {url}/console\n"
        f"  API      {url}/api-docs\n"
        f"  API key  {key or 'from API_KEY'}\n{tour}\nPress Ctrl+C to stop."
    )
    with counting_scans(wired):
        server.run(Gateway(uploads), listener, is_store_remote=isinstance(store, S3Store))


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port), backlog=1024)
    except OSError as error:
        raise click.ClickException(f"Port {port} cannot be used: {error.strerror}.") from None
