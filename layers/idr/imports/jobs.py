"""An upload's progress, kept in one object that every worker updates.

Each change is safe to make twice: chunks are counted by number, once.
"""

import os
import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice

from idr import clock
from idr.core import documents
from idr.core.access import Caller
from idr.core.documents import Document
from idr.errors import InvalidInput, NotFound, shown
from idr.imports.options import ImportOptions
from idr.imports.report import OUTCOMES, Report, in_file_order
from idr.storage import objects
from idr.stores import Store

UPLOAD_SECONDS = 900

_ID = re.compile(r"[0-9a-f]{24}")
_BY_TIME = "_imports/by-time/"
# Longer than a function can run with all its retries. Nothing that is alive is silent so long.
_SILENCE = timedelta(hours=1)
_PAGE_OF_PROBLEMS = 2000


class Job:
    def __init__(self, store: Store, document: Document) -> None:
        self._store = store
        self.document = document

    @classmethod
    def open(
        cls, store: Store, job_id: str, file: str, options: ImportOptions, caller: Caller
    ) -> "Job":
        """Create the job, unless a duplicate event has done so already."""
        now = clock.timestamp()
        new = {
            "formatVersion": documents.FORMAT_VERSION,
            "id": job_id,
            "file": file,
            "options": options.model_dump(by_alias=True, include=set(ImportOptions.model_fields)),
            "caller": caller._asdict(),
            "createdAt": now,
            "updatedAt": now,
            "state": "waiting",
        }
        job = cls(store, objects.change(store, _key(job_id), lambda stored: stored or new))
        # Keys list in ascending order, so the time is inverted to put the newest first.
        age = 10**14 - int(datetime.fromisoformat(job.document["createdAt"]).timestamp() * 1000)
        store.put(f"{_BY_TIME}{age}-{job_id}", b"{}")
        return job

    @classmethod
    def find(cls, store: Store, job_id: str) -> "Job":
        document = objects.read(store, _key(job_id)) if _ID.fullmatch(job_id) else None
        if document is None:
            raise NotFound(f"No import has the id {shown(job_id)}.")
        return cls(store, document)

    @property
    def id(self) -> str:
        return str(self.document["id"])

    @property
    def options(self) -> ImportOptions:
        return ImportOptions.model_validate(self.document["options"])

    @property
    def caller(self) -> Caller:
        held = Caller(**self.document["caller"])  # JSON has made lists of its tuples
        namespaces = None if held.namespaces is None else tuple(held.namespaces)
        return held._replace(namespaces=namespaces, key_prefixes=tuple(held.key_prefixes))

    @property
    def stamp(self) -> Document:
        source = {
            k: self.document[k] for k in ("id", "file", "key", "startedAt") if k in self.document
        }
        return {"writeId": self.id, **self.caller.stamp, "import": source}

    @property
    def pending(self) -> list[int]:
        done = set(self.document.get("done", ()))
        return [n for n in range(len(self.document.get("chunks", ()))) if n not in done]

    def start(self, **source: str) -> None:
        """Note the file that is being read. The first to do so stands."""
        started = {"state": "reading", "startedAt": clock.timestamp(), **source}
        self._change(lambda job: job | started if job["state"] == "waiting" else job)

    def end_early(self, state: str, message: str, preview: Document | None = None) -> None:
        ended = {"state": state, "message": message, "preview": preview}
        self._change(lambda job: job | ended if job["state"] in ("waiting", "reading") else job)

    def plan(self, chunks: list[int], **more: object) -> None:
        """Note how many rows each chunk has. If two readers race, the first plan stands."""
        planned = {"state": "writing", "chunks": chunks, "done": [], "dead": [], **more}
        planned |= {"counts": {}, "withProblems": [], "message": None}
        self._change(lambda job: job if "chunks" in job else job | planned)

    def finish_chunk(self, number: int, report: Report, *, is_superseded: bool = False) -> None:
        if report.problems:
            body = documents.dump({"problems": in_file_order(report.problems)})
            self._store.put(self._problems_key(number), body)

        def count(job: Document) -> Document:
            if number in job["done"]:
                return job
            return job | {
                "done": sorted([*job["done"], number]),
                "dead": [dead for dead in job["dead"] if dead != number],
                "counts": {o: job["counts"].get(o, 0) + report.counts[o] for o in OUTCOMES},
                "withProblems": sorted(job["withProblems"] + [number] * bool(report.problems)),
                "state": "superseded" if is_superseded else job["state"],
            }

        self._change(count)

    def fail_chunk(self, number: int) -> None:
        def note(job: Document) -> Document:
            is_known = number in job["done"] or number in job["dead"]
            return job if is_known else job | {"dead": sorted([*job["dead"], number])}

        self._change(note)

    def summary(self) -> Document:
        job = self.document
        chunks = job.get("chunks", [])
        is_silent = datetime.now(UTC) - datetime.fromisoformat(job["updatedAt"]) > _SILENCE
        dead = self.pending if is_silent else job.get("dead", [])
        running = len(self.pending) - len(dead)
        status = _status(job["state"], running, len(dead), is_silent)
        return {
            **{name: job[name] for name in ("id", "file", "options", "createdAt", "updatedAt")},
            "by": self.caller.stamp["by"],
            "status": status,
            "message": job.get("message") or _MESSAGES.get(status),
            "rows": sum(chunks),
            **{outcome: job.get("counts", {}).get(outcome, 0) for outcome in OUTCOMES},
            "failed": sum(chunks[number] for number in dead),
            "chunks": {
                "total": len(chunks),
                "done": len(job.get("done", [])),
                "failed": len(dead),
                "running": running,
            },
        }

    def problems(self, start: int) -> tuple[list[Document], int | None]:
        """A page of problems from chunk `start` on, and where the next page starts."""
        found = [] if start else list(self.document.get("remarks", []))
        numbers = [n for n in self.document.get("withProblems", []) if n >= start]
        for taken, number in enumerate(numbers):
            if len(found) >= _PAGE_OF_PROBLEMS or taken == 50:
                return in_file_order(found), number
            found += (objects.read(self._store, self._problems_key(number)) or {})["problems"]
        return in_file_order(found), None

    def _change(self, edit: Callable[[Document], Document]) -> None:
        def dated(stored: Document | None) -> Document:
            edited = edit(stored or self.document)
            return edited if edited == stored else edited | {"updatedAt": clock.timestamp()}

        self.document = objects.change(self._store, _key(self.id), dated)

    def _problems_key(self, number: int) -> str:
        return f"_imports/problems/{self.id}/{number}.json"


_MESSAGES = {
    "failed": "The import stopped, and some rows may be missing. Uploading the file again is safe.",
    "superseded": "A newer upload of this file took its place.",
    "expired": "No file was uploaded.",
}


def _status(state: str, running: int, dead: int, is_silent: bool) -> str:
    if state in ("waiting", "reading") and is_silent:
        return "expired" if state == "waiting" else "failed"
    if dead:
        return "failed"
    if running or state == "reading":
        return "running"
    return "done" if state == "writing" else state


def new_id() -> str:
    return os.urandom(12).hex()


def newest_first(store: Store, cursor: str, limit: int) -> tuple[list[Job], str | None]:
    if cursor and not re.fullmatch(rf"\d{{14}}-{_ID.pattern}", cursor, re.ASCII):
        raise InvalidInput.at("cursor", "is not one that a listing gave")
    keys: Iterator[str] = store.keys(_BY_TIME, _BY_TIME + cursor if cursor else "")
    names = [key.removeprefix(_BY_TIME) for key in islice(keys, limit + 1)]
    found = store.map(lambda name: Job.find(store, name.partition("-")[2]), names[:limit])
    return found, names[limit - 1] if len(names) > limit else None


def _key(job_id: str) -> str:
    return f"_imports/jobs/{job_id}.json"
