"""The wiring: settings and a store, and what use cases reach through them."""

import copy
import os
from collections.abc import Callable
from typing import Any, Protocol, Self

from idr import observability
from idr.errors import StorageError
from idr.repositories.brand_hosts import BrandHosts
from idr.repositories.records import RecordStore
from idr.repositories.schemes import SchemeStore
from idr.settings import Settings
from idr.stores import Store


class Uploads(Protocol):
    """Where a client puts a file for import."""

    def upload_url(self, job: Any) -> str:
        """Return the URL to which a client sends the job's file."""


class Worker(Protocol):
    """What does jobs where there is no queue."""

    def submit(self, job_id: str) -> None:
        """Start a job, or queue it to be done."""


class Registry:
    """What every use case works through: the settings, the store, and its schemes and records.

    `base` is the resolver's public URL. `uploads` is where the files to import arrive.
    """

    def __init__(self, settings: Settings, store: Store, uploads: Uploads | None = None) -> None:
        self.settings = settings
        self.store = store
        self.uploads = uploads
        self.worker: Worker | None = None
        # What is told a namespace whose links are to be checked, where no function does that.
        self.link_checker: Callable[[str], None] | None = None
        folder, cache_seconds = settings.identifier_path, settings.scheme_cache_seconds
        self.schemes = SchemeStore(store, folder, cache_seconds, settings.default_namespace)
        self.brands = BrandHosts(store, cache_seconds)
        # What takes scans for reports, where no subscription reads them from the log.
        self.scan_sink: Callable[[dict[str, Any]], None] | None = None
        self._serve_from(settings.resolver_domain)

    def at(self, gateway_url: str) -> Self:
        """Return this registry, at the gateway's URL if `RESOLVER_DOMAIN` gave it no base."""
        if self.base:
            return self
        other = copy.copy(self)
        other._serve_from(gateway_url)
        return other

    def with_store(self, store: Store) -> "Registry":
        """Return a registry with the same settings and public URL, over another store."""
        return Registry(self.settings, store).at(self.base)

    def _serve_from(self, base: str) -> None:
        self.base = base
        self.records = RecordStore(self.store, base, lambda: observability.count("WriteConflicts"))


_current: Registry | None = None


def current(*, read_only: bool = False) -> Registry:
    """Return this process's registry, which is built from the environment on first use.

    `read_only` has no effect: every function has the same store.
    """
    global _current
    if _current is None:
        settings = Settings.from_environment(os.environ)
        _current = Registry(settings, _s3_store(settings))
    return _current


def install(registry: Registry | None) -> Registry | None:
    """Make this the registry that `current` returns, and return the one that it replaces.

    With None, the next call reads the environment again.
    """
    global _current
    replaced, _current = _current, registry
    return replaced


def _s3_store(settings: Settings) -> Store:
    if not settings.s3.bucket:
        raise StorageError("OBJECT_STORAGE_BUCKET_NAME is not set.")
    from idr.stores.s3 import S3Store

    store = S3Store(settings.s3)
    store.prepare()
    return guarded(store, settings)


def guarded(store: Store, settings: Settings) -> Store:
    """Return the store, which refuses writes if the settings say that it is read-only."""
    if not settings.read_only:
        return store
    from idr.stores.read_only import ReadOnlyStore

    return ReadOnlyStore(store, settings.primary_url)
