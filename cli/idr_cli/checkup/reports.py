"""Checks what an operator gets back: a job's file, and the count of scans."""

import io
import time
from collections.abc import Iterator

from idr.errors import NotFound
from idr.services.maintenance.doctor import CheckResult
from idr_cli.checkup.scratch_namespace import PLAIN_KEY, ScratchNamespace, target

_JOB_SECONDS = 120
_SCAN_SECONDS = 90  # a log subscription usually takes a few


def check_download(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that an export is made, and that its file can be fetched."""
    client, file = scratch.client, io.BytesIO()
    try:
        job = client.call("POST", "/admin/exports", json={"namespaces": [scratch.namespace]})
    except NotFound as error:
        yield CheckResult("warning", f"Downloads were not tried. {error}")
        return
    job = client.wait(f"/admin/jobs/{job['id']}", _JOB_SECONDS)
    if job["status"] != "done":
        advice = "Check the queue's trigger, and the import functions' log."
        yield CheckResult("problem", f"The export {job['id']} is {job['status']}. {advice}")
        return
    client.download(job["downloadUrl"], file)
    if file.tell() == job["bytes"] and target(PLAIN_KEY).encode() in file.getvalue():
        yield CheckResult("ok", "An export is made, and downloaded.")
    else:
        yield CheckResult("problem", "An export's file is not as it was made. Check any proxy.")


def check_counting(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that the scans of the earlier checks are counted, or wait where they will be."""
    query = {"namespace": scratch.namespace, "waiting": "true"}
    give_up = time.monotonic() + _SCAN_SECONDS
    while time.monotonic() < give_up:
        report = scratch.client.call("GET", "/admin/scans", params=query)
        if not report["counting"]:
            yield CheckResult("warning", "Scan reports are turned off, so no scan is counted.")
            return
        if "waiting" not in report:  # an earlier release, or handlers that no server runs
            return
        if report["total"] + report["bots"] or report["waiting"]:
            when = "counted" if report["total"] + report["bots"] else "delivered to be counted"
            yield CheckResult("ok", f"Scans are {when}.")
            return
        time.sleep(0.5)
    advice = "Check the log group's subscription, and ScanInboxFunction's log."
    yield CheckResult("problem", f"No scan was counted within {_SCAN_SECONDS} seconds. {advice}")
