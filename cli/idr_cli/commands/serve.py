"""`idr serve` runs the whole resolver on this machine."""

import os
from functools import partial
from pathlib import Path

import click

from idr import registry
from idr.errors import ReadOnly
from idr.registry import Registry
from idr.stores.s3 import S3Store
from idr_cli.local import _addresses, server, wiring
from idr_cli.local import demo as demo_data
from idr_cli.local._bucket_downloads import BucketDownloads
from idr_cli.local.gateway import Gateway
from idr_cli.local.scan_counter import counting_scans
from idr_cli.local.search_refresher import SearchRefresher
from idr_cli.local.uploads import LocalUploads
from idr_cli.local.worker import LocalWorker
from idr_cli.terminal import echo_warnings


@click.command("serve")
@click.option(
    "--host",
    default="127.0.0.1",
    envvar="IDR_HOST",
    show_default=True,
    metavar="ADDRESS",
    help="The address to listen on. 0.0.0.0 takes all of this machine's.",
)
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
def command(
    port: int, data: Path, demo: bool, check_links: bool = False, host: str = "127.0.0.1"
) -> None:
    """Serve the resolver over HTTP."""
    public_url = wiring.settings(default_url="").resolver_domain
    listener = _addresses.listen(host, port)
    address, port = listener.getsockname()[:2]
    url = _addresses.own_url(address, port)
    if not (public_url or _addresses.is_loopback(address)):
        echo_warnings({"warnings": [f"Codes and linksets will name {url}. Set RESOLVER_DOMAIN."]})
    wired, uploads = _wire(data, url)
    settings = wired.settings
    if demo:
        if settings.read_only:
            raise ReadOnly
        demo_data.load(wired)
    _start_threads(wired, uploads, check_links)

    # A key from the environment is the operator's own, and may be a real one.
    key = "" if os.environ.get("API_KEY") else settings.api_key
    where = f"the bucket {settings.s3.bucket}" if settings.s3.bucket else data / "store.sqlite3"
    tour = demo_data.tour(url, key or "$API_KEY") if demo else ""
    click.echo(
        f"Serving {where}{', read-only,' * settings.read_only} at {url}\n"
        f"  Console  {url}/console\n"
        f"  API      {url}/api-docs\n"
        f"  API key  {key or 'from API_KEY'}\n{tour}\nPress Ctrl+C to stop."
    )
    gateway = Gateway(uploads, partial(_addresses.reached_at, public_url))
    with counting_scans(wired):
        server.run(gateway, listener, is_store_remote=bool(settings.s3.bucket))


def _wire(data: Path, url: str) -> tuple[Registry, LocalUploads]:
    """Open the store, and install the registry that the handlers use."""
    settings = wiring.settings(default_url=url)
    key = settings.api_key or wiring.stored_api_key(data)
    settings = settings._replace(api_key=key, imports_bucket="")
    wired = Registry(settings, wiring.open_store(data, settings))
    wired.uploads = uploads = LocalUploads(data / "uploads", wired, url)
    if settings.s3.bucket:
        bucket = S3Store(settings.s3)
        if not settings.read_only:
            bucket.ensure_bucket()
        uploads.outputs = BucketDownloads(bucket, url, key)
    registry.install(wired)
    return wired, uploads


def _start_threads(wired: Registry, uploads: LocalUploads, check_links: bool) -> None:
    """Start what stands in for the queue and the schedules."""
    refresher = SearchRefresher(wired)
    refresher.start()
    if wired.settings.read_only:
        return
    if check_links:
        from idr_cli.local.link_checker import LocalLinkChecker  # unless asked, nothing fetches

        checker = LocalLinkChecker(wired)
        wired.link_checker = checker.submit
        checker.start()
    wired.worker = worker = LocalWorker(wired)
    uploads.on_end = worker.on_end = refresher.after
    uploads.start()
    worker.start()
