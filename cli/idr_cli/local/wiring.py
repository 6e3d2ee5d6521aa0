"""Which store a command works on."""

import os
import secrets
from pathlib import Path

import click

from idr.errors import NotFound
from idr.registry import Registry
from idr.settings import Settings
from idr.stores import Store
from idr.stores.s3 import S3Store
from idr.stores.sqlite import SqliteStore
from idr_cli.terminal import printable

DEFAULT_URL = "http://127.0.0.1:3000"

_STORE_FILE = "store.sqlite3"
_ELSEWHERE = "Name its folder with --data, or a bucket with OBJECT_STORAGE_BUCKET_NAME."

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
    return SqliteStore(data / _STORE_FILE)


def open_registry(data: Path, *, create: bool = True) -> Registry:
    """Say which store it is. Without `create`, a missing one reads as empty, and is not made."""
    found = settings()
    is_missing = _is_missing(data, found)
    if is_missing and not create:
        _say(f"There is no store at {data / _STORE_FILE}. {_ELSEWHERE}")
        return Registry(found, SqliteStore(Path(":memory:")))
    unused = " This command does not use IDR_URL." if os.environ.get("IDR_URL") else ""
    _say(f"{'Creating' if is_missing else 'Using'} {store_name(data, found)}.{unused}")
    return Registry(found, open_store(data, found))


def require_store(data: Path) -> None:
    """For a command whose success on an empty store would mislead."""
    if _is_missing(data, settings()):
        raise NotFound(f"There is no store at {data / _STORE_FILE}. {_ELSEWHERE}")


def store_name(data: Path, found: Settings) -> str:
    if not found.s3.bucket:
        return f"the local store {data / _STORE_FILE}"
    return f"the bucket {found.s3.bucket}" + (f" at {found.s3.endpoint}" * bool(found.s3.endpoint))


def kept_api_key(data: Path) -> str:
    """The root key of this folder, made on first use."""
    path = data / "api-key"
    if not (path.exists() and path.read_text().strip()):
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(24) + "\n")
    return path.read_text().strip()


def _is_missing(data: Path, found: Settings) -> bool:
    return not found.s3.bucket and not (data / _STORE_FILE).exists()


def _say(text: str) -> None:
    click.echo(printable(text), err=True)
