"""An import as a job: its options, its mark in history, and its report."""

from typing import Self

from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.imports.models import ImportOptions
from idr.imports.report import Report, in_file_order
from idr.jobs import job
from idr.jobs.job import new_id
from idr.stores import Store

__all__ = ["UPLOAD_SECONDS", "ImportJob", "new_id", "newest_first"]

UPLOAD_SECONDS = 900


class ImportJob(job.Job):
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
    def author(self) -> Document:
        source = {
            k: self.document[k] for k in ("id", "file", "key", "startedAt") if k in self.document
        }
        return {"writeId": self.id, **self.caller.author, "import": source}

    def finish_chunk(self, number: int, report: Report, *, is_superseded: bool = False) -> None:
        counts = {**report.counts, "retired": report.retired}
        more = {"state": "superseded"} if is_superseded else {}
        self.count_chunk(number, counts, in_file_order(report.problems), **more)

    def problems(self, start: int) -> tuple[list[Document], int | None]:
        found, next_start = super().problems(start)
        return in_file_order(found), next_start


def newest_first(store: Store, cursor: str, limit: int) -> tuple[list[ImportJob], str | None]:
    return ImportJob.newest_first(store, cursor, limit)
