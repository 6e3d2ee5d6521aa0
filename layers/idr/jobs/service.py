"""Listing jobs of every kind, and reporting on one."""

from idr.domain import Caller, Document
from idr.jobs import outputs
from idr.jobs.job import Job
from idr.registry import Registry


def list_jobs(registry: Registry, caller: Caller, kind: str, cursor: str, limit: int) -> Document:
    """List the jobs that the caller may see, newest first: those of one kind, or with "" all."""
    jobs, next_cursor = Job.newest_first(registry.store, cursor, limit, lambda k: kind in ("", k))
    visible = [job.summary() for job in jobs if job.is_visible_to(caller)]
    return {"jobs": visible, "nextCursor": next_cursor}


def report(registry: Registry, caller: Caller, job_id: str, cursor: int = 0) -> Document:
    """Return a job's progress, a page of its problems, and a URL for its file if it has one."""
    job = Job.find_visible(registry.store, caller, job_id)
    problems, next_cursor = job.problems(cursor)
    effects = job.document.get("effects", [])
    answer = job.summary() | {"effects": effects, "problems": problems, "nextCursor": next_cursor}
    if answer["status"] != "done" or not (output := job.document.get("output")):
        return answer
    if url := outputs.place_for(registry).download_url(output["name"]):
        return answer | {"downloadUrl": url}
    return answer | {"status": "expired", "message": "Its file is not kept here. Run it again."}
