"""Uploads under `idr serve`: a folder stands in for the imports bucket, a thread for the queue."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import IO, Any

from idr.errors import Conflict, Forbidden, IdrError, ReadOnly
from idr.imports import bucket
from idr.imports.chunking.split import Chunk
from idr.imports.job import read_file, write_chunk
from idr.imports.stored_job import UPLOAD_SECONDS, ImportJob
from idr.observability import logger
from idr.registry import Registry
from idr.web import problems
from idr.web.response import Response, json_response
from idr_cli.local._signed_urls import is_valid, reached_at, signed_query
from idr_cli.local.downloads import LocalDownloads
from idr_cli.local.worker import LocalWorker

_UPLOAD_PATH = re.compile(r"/admin/imports/([0-9a-f]{24})/file")


class LocalUploads(LocalWorker):
    """Receives uploads at signed URLs, and imports them one at a time on a thread of its own.

    `outputs` stands in for the rest of the bucket, where jobs keep the files that they make.
    """

    def __init__(self, folder: Path, registry: Registry, url: str) -> None:
        super().__init__(registry)
        self._url = url
        self._folder = folder
        self.outputs = LocalDownloads(folder.with_name("downloads"), url, registry.settings.api_key)

    def start(self) -> None:
        """Queue the uploads that an earlier run left unfinished, and start the thread."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for upload in sorted(self._folder.glob("*/upload"), key=lambda path: path.stat().st_mtime):
            self.submit(upload.parent.name)
        super().start()

    def upload_url(self, job: ImportJob) -> str:
        """Return the signed URL to which a client may PUT this import's file."""
        query = signed_query(self._registry.settings.api_key, f"upload {job.id}", UPLOAD_SECONDS)
        return f"{reached_at.get() or self._url}/admin/imports/{job.id}/file?{query}"

    def is_upload(self, method: str, path: str) -> bool:
        """Return True if the request is one for `receive`."""
        return method == "PUT" and _UPLOAD_PATH.fullmatch(path) is not None

    def receive(self, path: str, query: str, body: IO[bytes]) -> dict[str, Any]:
        """Save an uploaded file and queue its import. Return the response, as a handler would."""
        try:
            self._receive(path.split("/")[3], query, body)
        except IdrError as error:
            status = problems.status_of(error)
            return json_response({"status": status, "detail": str(error)}, status).to_result()
        return Response(200, {}).to_result()

    def _receive(self, job_id: str, query: str, body: IO[bytes]) -> None:
        if self._registry.settings.read_only:
            raise ReadOnly(self._registry.settings.primary_url)
        if not is_valid(self._registry.settings.api_key, f"upload {job_id}", query):
            raise Forbidden("This upload URL is not valid, or has expired.")
        job = ImportJob.find(self._registry.store, job_id)
        if job.state != "waiting":
            raise Conflict("This import has its file already.")
        folder = self._folder / job_id
        folder.mkdir(parents=True, exist_ok=True)
        # Renamed when whole, so that a crash cannot leave half a file to be imported.
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as part:
            shutil.copyfileobj(body, part)
        Path(part.name).replace(folder / "upload")
        job.start()
        job.update(isQueued=True)
        self.submit(job_id)

    def _resume(self) -> None:
        """Do nothing: `start` has queued the unfinished imports, before a new one could arrive."""

    def _process(self, job_id: str) -> None:
        """Do one import to its end, or mark it as failed. Delete its files, and call `on_end`."""
        try:
            self._import(ImportJob.find(self._registry.store, job_id), self._folder / job_id)
        except Exception:
            logger.exception("An import stopped", id=job_id)
            message = "The file could not be read. The server's log has the cause."
            if not self._give_up(job_id, message):
                return  # its files are kept for the next try
        shutil.rmtree(self._folder / job_id, ignore_errors=True)
        self.on_end(job_id)

    def _import(self, job: ImportJob, folder: Path) -> None:
        """Split the upload into chunk files, unless that is done, and write the pending chunks."""

        def keep(attempt: str, number: int, chunk: Chunk) -> None:
            (folder / f"{attempt}-{number}").write_bytes(bucket.pack(chunk))

        job.start()
        if job.state == "reading":
            read_file(self._registry, job, folder / "upload", keep)
        for number in job.pending:
            chunk = bucket.unpack((folder / f"{job.details['attempt']}-{number}").read_bytes())
            write_chunk(self._registry, job, number, chunk)
