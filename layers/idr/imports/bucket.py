"""The imports bucket on AWS, which holds the files to import and the chunks made from them.

People drop files under `incoming/`, and presigned URLs put them under `uploads/`.
"""

import gzip
import json
from functools import lru_cache
from pathlib import Path

from idr.imports.chunking.split import Chunk
from idr.imports.stored_job import UPLOAD_SECONDS, ImportJob
from idr.settings import Settings
from idr.stores.s3 import Refusal, S3Store, retrying

INCOMING = "incoming/"
UPLOADS = "uploads/"
_WORK = "work/"  # no event is raised for this prefix
_GONE = ("404", "NoSuchKey")


class ImportsBucket(S3Store):
    """The imports bucket, as a store that also knows where uploads and chunks go."""

    def upload_url(self, job: ImportJob) -> str:
        """Return a presigned URL that takes the job's file by PUT."""
        return self.presigned_url("put_object", UPLOADS + job.id, UPLOAD_SECONDS)

    def download(self, key: str, etag: str, path: Path) -> bool:
        """Stream an object to a file. Return False if it is gone, or now has another ETag."""

        def stream() -> None:
            body = self.client.get_object(Bucket=self.bucket, Key=key, IfMatch=f'"{etag}"')["Body"]
            with path.open("wb") as file:
                file.writelines(body.iter_chunks(1024 * 1024))

        try:
            retrying(stream)
        except Refusal as refusal:
            if refusal.code in (*_GONE, "PreconditionFailed"):
                return False
            raise
        return True

    def is_overwritten(self, key: str, etag: str) -> bool:
        """Return True if the object now has another ETag.

        A deleted object is not overwritten: removing a file once it is read does not stop its
        import.
        """
        try:
            head = retrying(lambda: self.client.head_object(Bucket=self.bucket, Key=key))
        except Refusal as refusal:
            if refusal.code in _GONE:
                return False
            raise
        return head["ETag"].strip('"') != etag

    def put_chunk(self, attempt: str, number: int, chunk: Chunk) -> None:
        """Store a chunk for a worker to write."""
        self.put(_chunk_key(attempt, number), pack(chunk))

    def chunk(self, attempt: str, number: int) -> Chunk | None:
        """Read a stored chunk, or return None if it has expired."""
        stored = self.get(_chunk_key(attempt, number))
        return unpack(stored.body) if stored else None


def pack(chunk: Chunk) -> bytes:
    """Encode a chunk as gzipped JSON."""
    return gzip.compress(json.dumps(chunk._asdict()).encode(), compresslevel=1)


def unpack(body: bytes) -> Chunk:
    """Decode what `pack` made."""
    return Chunk.from_document(json.loads(gzip.decompress(body)))


def from_settings(settings: Settings) -> ImportsBucket:
    """Return the imports bucket that the settings name."""
    return _bucket(settings.s3._replace(bucket=settings.imports_bucket))


_bucket = lru_cache(maxsize=1)(ImportsBucket)  # kept between warm calls, with its connections


def _chunk_key(attempt: str, number: int) -> str:
    return f"{_WORK}{attempt}/{number}.json.gz"
