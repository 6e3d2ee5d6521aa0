"""A job's problems: stored by chunk, and read in pages that fit in one answer.

A cursor is a chunk's number, plus `_STEP` for each of its problems that earlier pages had.
"""

from itertools import groupby

from idr import limits
from idr.domain import documents
from idr.jobs.document import JobDocument, Problem
from idr.repositories import json_objects
from idr.stores import Store

_STEP = 1_000_000  # no job has as many chunks
_PAGE_OF_PROBLEMS = 2000
_PAGE_OF_CHUNKS = 50


def put(store: Store, job_id: str, number: int, problems: list[Problem]) -> None:
    """Store the problems of one chunk."""
    store.put(_key(job_id, number), documents.dump({"problems": problems}))


def page(store: Store, job: JobDocument, cursor: int) -> tuple[list[Problem], int | None]:
    """Return a page of problems, and the next page's cursor. No row's are split between pages."""
    skipped, start = divmod(cursor, _STEP)
    problems = [] if cursor else list(job.get("remarks", []))
    room = limits.PAGE_BYTES - len(documents.dump(problems))
    numbers = [n for n in job.get("withProblems", []) if n >= start]
    for taken, number in enumerate(numbers):
        if taken and (len(problems) >= _PAGE_OF_PROBLEMS or taken == _PAGE_OF_CHUNKS):
            return problems, number
        stored = (json_objects.read(store, _key(job["id"], number)) or {}).get("problems", [])
        place = skipped if number == start else 0
        for row in _by_row(stored[place:]):
            room -= len(documents.dump(row))
            if room < 0 and (taken or place > skipped):
                return problems, number + place * _STEP
            problems += row
            place += len(row)
    return problems, None


def _by_row(problems: list[Problem]) -> list[list[Problem]]:
    """Group the problems that follow one another and are of one row. One of no row is alone."""

    def row_of(problem: Problem) -> object:
        return (
            (problem["file"], problem.get("sheet"), problem["row"]) if problem["row"] else object()
        )

    return [list(own) for _, own in groupby(problems, row_of)]


def _key(job_id: str, number: int) -> str:
    return f"_imports/problems/{job_id}/{number}.json"
