"""Jobs' files on AWS: under `outputs/` in the imports bucket, which expires them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import IO, Any, NamedTuple

from idr.errors import StorageError
from idr.jobs.outputs_interface import DOWNLOAD_SECONDS, Part, headers
from idr.settings import S3Settings, Settings
from idr.stores.s3 import S3Store, retrying

_FOLDER = "outputs/"  # no event is raised for this prefix
_MIN_PIECE = 5 * 1024**2  # S3's minimum for every piece of a multipart upload but the last
_MAX_PIECE = 64 * 1024**2  # so that S3 copies a piece before the client stops waiting


class _Span(NamedTuple):
    """A range of bytes in one part."""

    name: str
    start: int
    end: int

    @property
    def range(self) -> str:
        return f"bytes={self.start}-{self.end - 1}"


class BucketOutputs:
    """The `Outputs` of a deployment, in a folder of a bucket."""

    def __init__(self, store: S3Store, folder: str = _FOLDER) -> None:
        self._store = store
        self._folder = folder

    def keep(self, name: str, file: IO[bytes]) -> None:
        """Upload a file."""

        def put() -> None:
            file.seek(0)
            self._store.client.put_object(Body=file, **self._at(name), **_header_arguments(name))

        retrying(put)

    def fetch(self, name: str, out: IO[bytes]) -> None:
        """Download a file into `out`."""

        def stream() -> None:
            out.seek(0)
            body = self._store.client.get_object(**self._at(name))["Body"]
            out.writelines(body.iter_chunks(1024**2))

        retrying(stream)

    def join(self, name: str, parts: Sequence[Part]) -> None:
        """Join parts into one file, by a multipart upload.

        S3 copies large parts itself, so that gigabytes need not pass through the worker.
        """
        client, at = self._store.client, self._at(name)
        pieces = list(enumerate(_pieces(parts), 1))
        if not pieces:
            retrying(lambda: client.put_object(Body=b"", **at, **_header_arguments(name)))
            return
        begun = retrying(lambda: client.create_multipart_upload(**at, **_header_arguments(name)))
        at["UploadId"] = begun["UploadId"]
        try:
            sent: Any = {"Parts": self._store.map(lambda piece: self._send(at, *piece), pieces)}
            retrying(lambda: client.complete_multipart_upload(MultipartUpload=sent, **at))
        except StorageError:
            with suppress(StorageError):
                retrying(lambda: client.abort_multipart_upload(**at))
            raise

    def drop_parts(self, job_id: str) -> None:
        """Leave the parts to expire, since a second attempt at the file may be reading them."""

    def download_url(self, name: str) -> str:
        """Return a presigned URL for a file."""
        return self._store.presigned_url("get_object", self._folder + name, DOWNLOAD_SECONDS)

    def _send(self, upload: dict[str, Any], number: int, spans: list[_Span]) -> dict[str, Any]:
        client, at, first = self._store.client, upload | {"PartNumber": number}, spans[0]
        if first.end - first.start > _MIN_PIECE:
            at |= {"CopySource": self._at(first.name), "CopySourceRange": first.range}
            etag = retrying(lambda: client.upload_part_copy(**at))["CopyPartResult"]["ETag"]
        else:
            body = b"".join(map(self._read, spans))
            etag = retrying(lambda: client.upload_part(Body=body, **at))["ETag"]
        return {"PartNumber": number, "ETag": etag}

    def _read(self, span: _Span) -> bytes:
        at = self._at(span.name) | {"Range": span.range}
        return retrying(lambda: self._store.client.get_object(**at)["Body"].read())

    def _at(self, name: str) -> dict[str, Any]:
        return {"Bucket": self._store.bucket, "Key": self._folder + name}


def _pieces(parts: Sequence[Part]) -> Iterator[list[_Span]]:
    """Cut the parts into pieces that S3 takes: one large span, or small ones that add up."""
    spans: list[_Span] = []
    filled = 0
    for part in parts:
        start = 0
        while left := part.size - start:
            size = min(left, _MIN_PIECE - filled if filled else _MAX_PIECE)
            spans.append(_Span(part.name, start, start + size))
            start, filled = start + size, filled + size
            if filled >= _MIN_PIECE:
                yield spans
                spans, filled = [], 0
    if spans:
        yield spans


def _header_arguments(name: str) -> dict[str, Any]:
    return {header.replace("-", ""): value for header, value in headers(name).items()}


def from_settings(settings: Settings) -> BucketOutputs:
    """Return the outputs in the imports bucket that the settings name."""
    return _outputs(settings.s3._replace(bucket=settings.imports_bucket))


@lru_cache(maxsize=1)
def _outputs(settings: S3Settings) -> BucketOutputs:
    return BucketOutputs(S3Store(settings))
