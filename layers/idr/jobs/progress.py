"""What a job's document says of its progress."""

from datetime import UTC, datetime, timedelta

from idr.domain import Document
from idr.jobs.document import JobDocument, JobStatus

FILES_KEPT = timedelta(days=7)  # the imports bucket's expiry rule says the same

# Longer than a function can run with all its retries. Nothing that is at work is silent so long.
_SILENCE = timedelta(hours=1)
_LONGEST_WAIT = timedelta(days=4)  # how long SQS keeps a message
_SHOWN = (
    "id",
    "file",
    "options",
    "createdAt",
    "updatedAt",
    "undoes",
    "undoneBy",
    "fileRows",
    "run",
)
_COUNTS = ("created", "updated", "unchanged", "skipped", "refused", "retired", "stopped")
_MESSAGES = {
    "failed": "It stopped, and some rows may be missing. Running it again is safe.",
    "superseded": "A newer upload of this file took its place.",
    "expired": "No file was uploaded.",
}
_FILE_MESSAGES = {
    "failed": "It stopped, and made no file. Running it again is safe.",
    "expired": f"Its file was kept for {FILES_KEPT.days} days. Run it again.",
}


def pending(job: JobDocument) -> list[int]:
    """Return the numbers of the chunks that are not done, including those that failed."""
    done = set(job.get("done", ()))
    return [n for n in range(len(job.get("chunks", ()))) if n not in done]


def lacks_file(job: JobDocument) -> bool:
    """Return True if the job is planned, and has yet to make the file that it ends in."""
    return job["state"] == "writing" and "output" in job and not job["output"]


def summary(job: JobDocument) -> Document:
    """Return a job's status and counts. One that has been silent too long counts as dead."""
    chunks = job.get("chunks", [])
    is_silent = _since(job["updatedAt"]) > (_LONGEST_WAIT if job.get("isQueued") else _SILENCE)
    dead = pending(job) if is_silent else job.get("dead", [])
    running = len(pending(job)) - len(dead)
    status = _status(job, running, len(dead), is_silent)
    messages = _FILE_MESSAGES if "output" in job else _MESSAGES
    return {
        **{name: job.get(name) for name in _SHOWN if name in job},
        "status": status,
        "message": job.get("message") or messages.get(status),
        "rows": sum(chunks),
        **dict.fromkeys(_COUNTS, 0),
        **(_file_summary(job) if "output" in job else {}),
        **{name: count for name, count in job.get("counts", {}).items() if name[0] != "_"},
        "failed": sum(chunks[number] for number in dead),
        "chunks": {
            "total": len(chunks),
            "done": len(job.get("done", [])),
            "failed": len(dead),
            "running": running,
        },
    }


def _file_summary(job: JobDocument) -> Document:
    size = output["bytes"] if (output := job["output"]) else None
    return {"included": 0, "warnings": job.get("warnings", []), "bytes": size}


def _status(job: JobDocument, running: int, dead: int, is_silent: bool) -> JobStatus:
    state = job["state"]
    if state in ("waiting", "reading") and is_silent:
        return "expired" if state == "waiting" else "failed"
    if dead or (is_silent and lacks_file(job)):
        return "failed"
    if running or state == "reading" or lacks_file(job):
        return "running"
    if job.get("output") and _since(job["createdAt"]) > FILES_KEPT:
        return "expired"
    return "done" if state == "writing" else state


def _since(moment: str) -> timedelta:
    return datetime.now(UTC) - datetime.fromisoformat(moment)
