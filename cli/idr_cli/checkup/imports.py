"""Checks the path of an import: the presigned upload, the bucket's event, the queue and workers."""

import re
from collections.abc import Iterator

import httpx

from idr.domain import Document
from idr.errors import NotFound
from idr.services.maintenance.doctor import CheckResult
from idr_cli.checkup.scans import passes_preflight
from idr_cli.checkup.scratch_namespace import KEY_TYPE, LINK_TYPE, ScratchNamespace, target
from idr_cli.client import Client, own_path

_PATIENCE_SECONDS = 120  # S3 can take over a minute to send its event


def check_dry_run(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that an uploaded file of one row is imported, as a dry run."""
    client = scratch.client
    options = {"namespace": scratch.namespace, "keyType": KEY_TYPE, "linkType": LINK_TYPE}
    options |= {"filename": "doctor.csv"}
    try:
        started = client.call("POST", "/admin/imports", json=options | {"dryRun": True})
    except NotFound as error:
        yield CheckResult("warning", f"Uploads were not tried. {error}")
        return
    client.upload(started["uploadUrl"], f"key,url\nimported,{target('imported')}\n".encode())
    yield from _check_browser(client, started["uploadUrl"])
    job = client.wait(f"/admin/imports/{started['id']}", _PATIENCE_SECONDS)
    if (job["status"], job["created"]) == ("done", 1):
        yield CheckResult("ok", "An uploaded file is imported, as a dry run.")
    else:
        yield CheckResult("problem", f"The import {job['id']} {_failure(job)}")


def _check_browser(client: Client, upload_url: str) -> Iterator[CheckResult]:
    """Check that the console could upload too: a browser enforces its CSP, and CORS."""
    console, origin = _origin(client.url), _origin(upload_url)
    if console == origin or own_path(upload_url):  # the console sends that to its own host
        return
    policy = client.send("GET", f"{client.url}/console").headers.get("Content-Security-Policy", "")
    allowed = "".join(re.findall(r"connect-src([^;]*)", policy)).split()
    if allowed and not upload_url.startswith(tuple(allowed)):
        advice = "Give every function the same IMPORTS_BUCKET_NAME, region and endpoint."
        yield CheckResult("problem", f"The console's policy blocks uploads to {origin}. {advice}")
    elif not passes_preflight(client, upload_url, "PUT", "content-type", console):
        advice = "Allow PUT in the imports bucket's CORS rules."
        yield CheckResult("problem", f"{origin} refuses uploads from the console. {advice}")


def _failure(job: Document) -> str:
    """Return the end of a sentence that says what went wrong with the import, and where to look."""
    if job["status"] == "waiting":
        return "never started. Check the imports bucket's event, and ImportFunction's log."
    if job["status"] == "running":
        return "did not end. Check the queue's trigger, and the import functions' log."
    causes = [job["message"], *(problem["message"] for problem in job["problems"])]
    cause = next(filter(None, causes), "Its row was not counted.")
    return f"ended as {job['status']}. {cause} Check the import functions' log."


def _origin(url: str) -> str:
    parts = httpx.URL(url)
    return f"{parts.scheme}://{parts.netloc.decode()}".replace("://localhost", "://127.0.0.1")
