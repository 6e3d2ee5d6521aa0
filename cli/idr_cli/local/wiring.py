"""Opens the store that a command works on: the S3 bucket if one is set, or else --data's."""

import os
import secrets
from pathlib import Path

import click

from idr.errors import NotFound
from idr.registry import Registry, guarded
from idr.settings import Settings
from idr.stores import Store
from idr.stores.s3 import S3Store
from idr.stores.sqlite import SqliteStore
from idr_cli.terminal import printable

DEFAULT_URL = "http://127.0.0.1:3000"

_STORE_FILE = "store.sqlite3"
_ADVICE = "Name its folder with --data, or a bucket with OBJECT_STORAGE_BUCKET_NAME."

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    default=".idr-data",
    envvar="IDR_DATA",
    show_default=True,
    metavar="DIR",
    help="The folder of the embedded store.",
)


def settings(default_url: str = DEFAULT_URL) -> Settings:
    """Return the environment's settings, with `default_url` if they name no public URL."""
    config = Settings.from_environment(os.environ)
    return config._replace(resolver_domain=config.resolver_domain or default_url)


def open_store(data: Path, config: Settings) -> Store:
    """Open the bucket that the settings name, or else the SQLite store in `data`."""
    if config.s3.bucket:
        return guarded(S3Store(config.s3), config)
    if config.read_only and _is_missing(data, config):
        raise NotFound(_no_store(data))
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    return guarded(SqliteStore(data / _STORE_FILE), config)


def open_registry(data: Path, *, create: bool = True, must_exist: bool = False) -> Registry:
    """Return a registry over the store, and print which store that is.

    A missing store is created. With `create=False` it reads as empty, and with `must_exist` it is
    an error.
    """
    if must_exist:
        require_store(data)
    config = settings()
    is_missing = _is_missing(data, config)
    if is_missing and not create:
        _say(_no_store(data))
        return Registry(config, SqliteStore(Path(":memory:")))
    unused = " This command does not use IDR_URL." if os.environ.get("IDR_URL") else ""
    _say(f"{'Creating' if is_missing else 'Using'} {store_name(data, config)}.{unused}")
    return Registry(config, open_store(data, config))


def require_store(data: Path) -> None:
    """Raise `NotFound` if there is no store.

    It is for a command whose success on an empty store would mislead.
    """
    if _is_missing(data, settings()):
        raise NotFound(_no_store(data))


def store_name(data: Path, config: Settings) -> str:
    """Return the words by which a message names the store."""
    if not config.s3.bucket:
        return f"the local store {data / _STORE_FILE}"
    endpoint = f" at {config.s3.endpoint}" if config.s3.endpoint else ""
    return f"the bucket {config.s3.bucket}{endpoint}"


def stored_api_key(data: Path) -> str:
    """Return the root key that is saved in the data folder, and make it on first use."""
    path = data / "api-key"
    if not (path.exists() and path.read_text().strip()):
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(24) + "\n")
    return path.read_text().strip()


def _is_missing(data: Path, config: Settings) -> bool:
    return not config.s3.bucket and not (data / _STORE_FILE).exists()


def _no_store(data: Path) -> str:
    return f"There is no store at {data / _STORE_FILE}. {_ADVICE}"


def _say(text: str) -> None:
    click.echo(printable(text), err=True)
