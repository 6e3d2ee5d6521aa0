"""Downloads under `idr serve` on a bucket. The files are in it, so any server can send them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from idr.errors import StorageError
from idr.jobs.bucket_outputs import BucketOutputs
from idr.jobs.outputs_interface import Part
from idr.jobs.progress import FILES_KEPT
from idr.stores.s3 import Refusal, S3Store, retrying
from idr_cli.local.downloads import FileBody, LocalDownloads

_FOLDER = "_imports/files/"
_BLOCK = 4 * 1024**2


class _ObjectBody(FileBody):
    """An object that is read a range at a time, so that a slow client holds no connection to S3."""

    def __init__(self, store: S3Store, key: str) -> None:
        self._client, self._bucket, self._key = store.client, store.bucket, key
        head = retrying(lambda: self._client.head_object(Bucket=store.bucket, Key=key))
        self._size = head["ContentLength"]

    def __iter__(self) -> Iterator[bytes]:
        return map(self._block, range(0, self._size, _BLOCK))

    def _block(self, start: int) -> bytes:
        get, span = self._client.get_object, f"bytes={start}-{start + _BLOCK - 1}"
        return retrying(lambda: get(Bucket=self._bucket, Key=self._key, Range=span)["Body"].read())


class BucketDownloads(LocalDownloads):
    """Keeps files in the store's bucket. They pass through the server, as it may be private."""

    def __init__(self, store: S3Store, url: str, secret: str) -> None:
        super().__init__(Path(), url, secret)
        self._store = store
        self._outputs = BucketOutputs(store, _FOLDER)

    def keep(self, name: str, file: IO[bytes]) -> None:
        self._outputs.keep(name, file)

    def fetch(self, name: str, out: IO[bytes]) -> None:
        self._outputs.fetch(name, out)

    def join(self, name: str, parts: Sequence[Part]) -> None:
        self._outputs.join(name, parts)

    def drop_parts(self, job_id: str) -> None:
        """Delete the files that have expired. Another server may still be reading this job's."""
        cutoff = datetime.now(UTC) - FILES_KEPT
        with suppress(StorageError):  # the job is done, and the next one tries again
            self._store.map(self._store.delete, list(self._store.older_than(_FOLDER, cutoff)))

    def _body(self, name: str) -> FileBody | None:
        try:
            return _ObjectBody(self._store, _FOLDER + name)
        except Refusal as refusal:
            if refusal.code in ("404", "NoSuchKey"):
                return None
            raise
