"""An import's stored job: its options, how history names it, and its problems."""

from typing import Self

from idr.domain import Caller
from idr.domain.records.history_entry import Author
from idr.imports.models import ImportOptions
from idr.imports.report import Report, in_file_order
from idr.jobs.document import Problem
from idr.jobs.job import Job
from idr.stores import Store

UPLOAD_SECONDS = 900

_IN_HISTORY = ("id", "file", "key", "startedAt")


class ImportJob(Job):
    """A job whose input is a file of rows."""

    @classmethod
    def open(
        cls, store: Store, job_id: str, file: str, options: ImportOptions, caller: Caller
    ) -> Self:
        """Create the job, unless a duplicate event has done so already."""
        given = options.model_dump(by_alias=True, include=set(ImportOptions.model_fields))
        return cls.create(store, job_id, caller, file=file, options=given)

    @property
    def options(self) -> ImportOptions:
        return ImportOptions.model_validate(self.document["options"])

    @property
    def author(self) -> Author:
        """How each record's history names this import. Its `writeId` is the job's id."""
        source = {name: self.details[name] for name in _IN_HISTORY if name in self.details}
        return {"writeId": self.id, **self.caller.author, "import": source}

    def finish_chunk(self, number: int, report: Report, *, is_superseded: bool = False) -> None:
        """Add a chunk's report to the job. `is_superseded` says that a newer upload stopped it."""
        more = {"state": "superseded"} if is_superseded else {}
        problems = in_file_order(report.problems)
        self.count_chunk(number, report.job_counts, problems, effects=report.effects, **more)

    def problems(self, start: int) -> tuple[list[Problem], int | None]:
        """Return a page of problems in the order of the file, and where the next page starts."""
        page, next_start = super().problems(start)
        return in_file_order(page), next_start
