"""Adding the effects of a chunk's writes to its job's report."""

from collections import Counter

from idr.jobs.document import Problem
from idr.jobs.job import Job
from idr.services.effects.watch import Watch


def count_chunk(
    job: Job, number: int, counts: Counter[str], problems: list[Problem], watch: Watch
) -> None:
    """Mark a chunk as done, with how many codes it stopped and a problem for each warning."""
    by_record = watch.effects(with_new_records=False).values()
    stopped = sum(effects.stopped for effects in by_record)
    warnings = [job.problem("warning", " ".join(e.warnings)) for e in by_record if e.warnings]
    changes = [change for effects in by_record for change in effects.changes]
    job.count_chunk(number, {**counts, "stopped": stopped}, problems + warnings, effects=changes)
