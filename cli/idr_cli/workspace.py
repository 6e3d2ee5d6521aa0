"""Which store a command works on."""

import os
import secrets
from pathlib import Path

import click

from idr.registry import Registry
from idr.settings import Settings
from idr.stores import Store
from idr.stores.s3 import S3Store
from idr.stores.sqlite import SqliteStore

DEFAULT_URL = "http://127.0.0.1:3000"

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    default=".idr-data",
    envvar="IDR_DATA",
    show_default=True,
    metavar="DIR",
    help="Folder of the embedded store.",
)


def settings(default_url: str = DEFAULT_URL) -> Settings:
    found = Settings.from_environment(os.environ)
    return found._replace(resolver_domain=found.resolver_domain or default_url)


def open_store(data: Path, found: Settings) -> Store:
    if found.s3.bucket:
        return S3Store(found.s3)
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    return SqliteStore(data / "store.sqlite3")


def open_registry(data: Path) -> Registry:
    found = settings()
    return Registry(found, open_store(data, found))


def kept_api_key(data: Path) -> str:
    """The root key of this folder, made on first use."""
    path = data / "api-key"
    if not (path.exists() and path.read_text().strip()):
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(24) + "\n")
    return path.read_text().strip()
