"""Turning an uploaded file's S3 event into an import whose chunks are on the queue.

A file is either PUT at the URL of an import that was started through the API, or dropped under
`incoming/` in the bucket, which starts an import of its own.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote_plus

from idr.domain.access import BUCKET_UPLOAD
from idr.errors import FileRefused, InvalidInput, NotFound
from idr.fileformats import files
from idr.imports import bucket
from idr.imports.job import read_file
from idr.imports.models import ImportOptions
from idr.imports.stored_job import ImportJob
from idr.json_input import read_json
from idr.models.base import validate
from idr.observability import logger
from idr.registry import Registry
from idr.settings import is_on_lambda

from . import chunks

_OPTIONS = "_options.json"
_SCRATCH = "idr-import-"


class Upload(NamedTuple):
    """One file's arrival in the imports bucket. `key` is its object key."""

    key: str
    etag: str
    size: int
    event: str  # differs between two uploads of the same bytes, but not when an event is repeated

    @property
    def id(self) -> str:
        """An id for its import, which is the same if the event is delivered twice."""
        return hashlib.sha256(f"{self.key}\n{self.etag}\n{self.event}".encode()).hexdigest()[:24]


def in_event(event: dict[str, Any]) -> Iterator[Upload]:
    """Yield the files to import that an S3 event announces. `s3:TestEvent` has none."""
    for record in event.get("Records", ()):
        file = record["s3"]["object"]
        key = unquote_plus(file["key"])  # event keys are form-encoded
        is_watched = key.startswith((bucket.INCOMING, bucket.UPLOADS))
        is_file = key.rpartition("/")[2] not in ("", _OPTIONS, ".DS_Store")
        if is_watched and is_file and "ObjectCreated" in record["eventName"]:
            order = file.get("sequencer") or file.get("versionId") or record.get("eventTime", "")
            yield Upload(key, file["eTag"].strip('"'), file.get("size", 0), order)


def clear_disk() -> None:
    """Remove the temporary files that an invocation left when it timed out.

    Lambda keeps the disk for the next invocation. Each process has a folder of its own, since an
    emulator's processes share a disk.
    """
    if not is_on_lambda():
        return
    temporary = Path(tempfile.gettempdir())
    disk = temporary.parent if temporary.name.startswith(_SCRATCH) else temporary
    own = disk / f"{_SCRATCH}{os.getpid()}"
    for folder in disk.glob(f"{_SCRATCH}*"):
        if folder == own or not Path("/proc", folder.name.removeprefix(_SCRATCH)).exists():
            shutil.rmtree(folder, ignore_errors=True)
    own.mkdir(exist_ok=True)
    tempfile.tempdir = str(own)


def split(registry: Registry, upload: Upload) -> None:
    """Read an uploaded file into chunks, and queue them. It is safe to repeat."""
    job = _job_for(registry, upload)
    if job is None:
        return
    if job.state == "reading":
        _read(registry, job, upload)
    # A repeat sends pending chunks again: the first run may have died before it sent them all.
    chunks.enqueue(registry, job)
    logger.info("import", id=job.id, state=job.state, chunks=len(job.pending))


def fail(registry: Registry, upload: Upload) -> None:
    """Mark an upload's import as failed, once Lambda has given up on its event."""
    if job := _job_for(registry, upload):
        job.end_early("failed", "The file could not be read in the time or space allowed.")


def _read(registry: Registry, job: ImportJob, upload: Upload) -> None:
    """Download an upload and split it, or end its import if it is too large or was replaced."""
    imports = bucket.from_settings(registry.settings)
    try:
        files.check_size(upload.size)
    except FileRefused as error:
        job.end_early("refused", str(error))
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        if imports.download(upload.key, upload.etag, path):
            read_file(registry, job, path, imports.put_chunk)
        else:
            job.end_early("superseded", "The file was replaced or removed before it was read.")


def _job_for(registry: Registry, upload: Upload) -> ImportJob | None:
    """Find or create an upload's import, and start it. Return None if it belongs to none."""
    if upload.key.startswith(bucket.INCOMING):
        return _job_for_dropped_file(registry, upload)
    try:
        job = ImportJob.find(registry.store, upload.key.removeprefix(bucket.UPLOADS))
    except NotFound:
        logger.warning("An upload belongs to no import")
        return None
    job.start(key=upload.key, etag=upload.etag)
    if job.details.get("etag") != upload.etag:
        # The URL was used again. That is another import, on the same terms.
        job = ImportJob.open(registry.store, upload.id, job.file, job.options, job.caller)
        job.start(key=upload.key, etag=upload.etag)
    return job


def _job_for_dropped_file(registry: Registry, upload: Upload) -> ImportJob:
    """Create the import of a file under `incoming/`, which is refused if its options are wrong."""
    *folders, name = upload.key.removeprefix(bucket.INCOMING).split("/")
    refusal = ""
    try:
        options = _folder_options(registry, folders)
    except FileRefused as error:
        options, refusal = ImportOptions(namespace="".join(folders[:1])), str(error)
    job = ImportJob.open(registry.store, upload.id, name, options, BUCKET_UPLOAD)
    if refusal:
        job.end_early("refused", refusal)
    job.start(key=upload.key, etag=upload.etag)
    return job


def _folder_options(registry: Registry, folders: list[str]) -> ImportOptions:
    """Return the nearest `_options.json`, with the namespace and key type that the folders name."""
    if not folders or not folders[0]:
        raise FileRefused("Put the file under incoming/{namespace}/ or a key type's folder there.")
    named = dict(zip(("namespace", "key_type"), folders, strict=False))
    for depth in range(len(folders), 0, -1):
        key = bucket.INCOMING + "/".join([*folders[:depth], _OPTIONS])
        if stored := bucket.from_settings(registry.settings).get(key):
            try:
                return validate(ImportOptions, read_json(stored.body)).model_copy(update=named)
            except InvalidInput as error:
                raise FileRefused(f"{key}: {error}") from None
    return ImportOptions().model_copy(update=named)
