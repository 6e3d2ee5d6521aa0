"""A job's progress, kept in one object that every worker updates.

Each change is safe to make twice: chunks are counted by number, once.
"""

import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, Self, cast

from idr import clock, limits
from idr.domain import Caller, Document, documents
from idr.errors import Forbidden, NotFound, quoted
from idr.jobs import job_list, problem_pages, progress
from idr.jobs.document import JobDocument, JobState, Problem, Severity
from idr.jobs.job_list import Filter
from idr.jobs.kinds import JobKind, changes_records
from idr.repositories import json_objects
from idr.stores import Store

_ID = re.compile(r"[0-9a-f]{24}")
_FIRST_FIELDS = Caller._fields[:6]  # an earlier release cannot read a job's caller that has more


class Job:
    """A job of any kind. `document` is its state when this object last read or changed it."""

    def __init__(self, store: Store, document: Document) -> None:
        self._store = store
        self.document = cast(JobDocument, document)

    @classmethod
    def create(cls, store: Store, job_id: str, caller: Caller, **members: object) -> Self:
        """Create the job, unless a duplicate event has done so already.

        It needs a `file` to be known by, and `options`, whose `namespace` decides who may see it.
        A job that ends in a file starts with `output=None`.
        """
        now = clock.timestamp()
        new = {
            "formatVersion": documents.FORMAT_VERSION,
            "id": job_id,
            "caller": {name: getattr(caller, name) for name in _FIRST_FIELDS},
            "grant": {name: getattr(caller, name) for name in Caller._fields[len(_FIRST_FIELDS) :]},
            "createdAt": now,
            "updatedAt": now,
            "state": "waiting",
            **members,
        }
        job = cls(store, json_objects.change(store, _key(job_id), lambda stored: stored or new))
        job_list.add(store, job.id, job.kind, job.document["createdAt"])
        return job

    @classmethod
    def find(cls, store: Store, job_id: str) -> Self:
        """Read a job, or raise `NotFound`."""
        document = json_objects.read(store, _key(job_id)) if is_id(job_id) else None
        if document is None:
            raise NotFound(f"No import or other job has the id {quoted(job_id)}.")
        return cls(store, document)

    @classmethod
    def find_visible(cls, store: Store, caller: Caller, job_id: str) -> Self:
        """Read a job, and refuse it if it is outside the caller's scope."""
        job = cls.find(store, job_id)
        job.require_visible_to(caller)
        return job

    @classmethod
    def newest_first(
        cls, store: Store, cursor: str, limit: int, is_wanted: Filter = changes_records
    ) -> tuple[list[Self], str | None]:
        """Return a page of the jobs of the wanted kinds, and the cursor of the next page."""
        ids, next_cursor = job_list.page(store, cursor, limit, is_wanted)
        # A job expires a moment before or after its place in the list does.
        stored = store.map(lambda job_id: json_objects.read(store, _key(job_id)), ids)
        return [cls(store, document) for document in stored if document], next_cursor

    @property
    def id(self) -> str:
        return self.document["id"]

    @property
    def kind(self) -> JobKind:
        return self.document.get("kind", "import")

    @property
    def state(self) -> JobState:
        return self.document["state"]

    @property
    def file(self) -> str:
        return self.document["file"]

    @property
    def makes_file(self) -> bool:
        return "output" in self.document

    @property
    def details(self) -> Any:
        """The document, for the members that only this kind of job has."""
        return self.document

    @property
    def caller(self) -> Caller:
        stored = Caller(**self.document["caller"], **self.document.get("grant", {}))
        # JSON has made lists of its tuples.
        namespaces = None if stored.namespaces is None else tuple(stored.namespaces)
        return stored._replace(namespaces=namespaces, key_prefixes=tuple(stored.key_prefixes))

    @property
    def pending(self) -> list[int]:
        """The numbers of the chunks that are not done."""
        return progress.pending(self.document)

    @property
    def is_ready_to_finish(self) -> bool:
        """Whether every chunk is done, and the job's file has yet to be made."""
        return progress.lacks_file(self.document) and not self.pending

    def is_visible_to(self, caller: Caller) -> bool:
        """Return True if the caller may see this job.

        A report quotes its input, so all that the job could cover must be in the caller's scope.
        """
        is_own = (caller.id, caller.membership) == (self.caller.id, self.caller.membership)
        if caller.is_root or is_own:
            return True
        if self.makes_file:
            # One prefix can cover other keys than the same text in another key does.
            covered = self.document["options"].get("namespaces") or [self._namespace]
            return not caller.key_prefixes and all(map(caller.covers_namespace, covered))
        return caller.holds([self._namespace], self.caller.key_prefixes)

    def require_visible_to(self, caller: Caller) -> None:
        """Raise `Forbidden` unless the caller may see this job."""
        if not self.is_visible_to(caller):
            raise Forbidden(f"This {self.kind} is outside this key's scope.")

    def update(self, **members: object) -> None:
        """Store these members in the job's document."""
        self._change(lambda job: job | members)

    def start(self, **source: str) -> None:
        """Move a waiting job to `reading`, and store which input it reads. The first call wins."""
        started = {"state": "reading", "startedAt": clock.timestamp(), **source}
        self._change(lambda job: job | started if job["state"] == "waiting" else job)

    def end_early(self, state: JobState, message: str, preview: Document | None = None) -> None:
        """End a job that has no plan yet. One that has is left as it is."""
        ended = {"state": state, "message": message, "preview": preview}
        self._change(lambda job: job | ended if job["state"] in ("waiting", "reading") else job)

    def plan(self, chunks: list[int], **more: object) -> None:
        """Store each chunk's number of rows, and move to `writing`. The first plan wins a race."""
        planned = {"state": "writing", "chunks": chunks, "done": [], "dead": [], **more}
        planned |= {"counts": {}, "withProblems": [], "message": None}
        self._change(lambda job: job if "chunks" in job else job | planned)

    def mark_sent(self, numbers: list[int], *, is_queued: bool) -> None:
        """Mark chunks as queued, or as failed if the queue refused them.

        A queued job may be silent for long without counting as dead.
        """

        def mark(job: JobDocument) -> JobDocument:
            others = {n for n in job.get("dead", ()) if n not in numbers}
            unsent = set() if is_queued else set(numbers) - set(job.get("done", ()))
            return job | {"dead": sorted(others | unsent), "isQueued": True}

        self._change(mark)

    def count_chunk(
        self, number: int, counts: Mapping[str, int], problems: list[Problem], **more: Any
    ) -> None:
        """Mark a chunk as done, and add its counts and problems. A second call counts nothing.

        `more` is stored in the job. A `part` among it is what the chunk wrote of the job's file,
        and `effects` are added to those of other chunks.
        """
        part = {str(number): more.pop("part")} if "part" in more else {}
        effects = more.pop("effects", [])
        if problems:
            problem_pages.put(self._store, self.id, number, problems)

        def count(job: Document) -> Document:
            if number in job["done"]:
                return job
            listed = [*job.get("effects", ()), *effects][: limits.EFFECTS_PER_JOB]
            return job | {
                "done": sorted([*job["done"], number]),
                "dead": [dead for dead in job["dead"] if dead != number],
                "counts": dict(Counter(job["counts"]) + Counter(counts)),
                "withProblems": sorted(job["withProblems"] + [number] * bool(problems)),
                **({"parts": job.get("parts", {}) | part} if part else {}),
                **({"effects": listed} if listed else {}),
                **more,
            }

        self._change(count)

    def fail_chunk(self, number: int) -> None:
        """Mark a chunk as failed, unless it is done."""
        self.mark_sent([number], is_queued=False)

    def finish(self, output: Document) -> None:
        """Store the name and size of the job's file. If two workers race, the first file wins."""
        self._change(lambda job: job | {"output": output} if progress.lacks_file(job) else job)

    def stop(self, message: str) -> None:
        """End a job that cannot go on. Its chunks that have not run count as failed."""

        def stop(job: JobDocument) -> JobDocument:
            pending = progress.pending(job)
            if job["state"] != "writing" or not (pending or progress.lacks_file(job)):
                return job
            return job | {"state": "failed", "message": message, "dead": pending}

        self.end_early("failed", message)
        self._change(stop)

    def summary(self) -> Document:
        """Return the job's status and counts, as the API gives them."""
        return progress.summary(self.document) | {"kind": self.kind, "by": self.caller.author["by"]}

    def problem(self, severity: Severity, message: str) -> Problem:
        """Make a problem that belongs to no one row of the input."""
        return Problem(file=self.file, row=None, column=None, severity=severity, message=message)

    def problems(self, start: int) -> tuple[list[Problem], int | None]:
        """Return a page of problems from the cursor `start` on, and the next page's cursor."""
        return problem_pages.page(self._store, self.document, start)

    @property
    def _namespace(self) -> str:
        return str(self.document["options"].get("namespace", ""))

    def _change(self, edit: Callable[[Any], Any]) -> None:
        """Store an edit of the document. It is applied again if another worker wrote first."""

        def dated(stored: Document | None) -> Document:
            edited: Document = edit(stored or self.document)
            return edited if edited == stored else edited | {"updatedAt": clock.timestamp()}

        self.document = cast(JobDocument, json_objects.change(self._store, _key(self.id), dated))


def new_id() -> str:
    """Return a random id for a job."""
    return os.urandom(12).hex()


def is_id(text: str) -> bool:
    """Return True if the text has the form of a job's id."""
    return _ID.fullmatch(text) is not None


def _key(job_id: str) -> str:
    return f"_imports/jobs/{job_id}.json"
