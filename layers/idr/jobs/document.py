"""The types of a job as it is stored, and of the problems in its report."""

from typing import Literal, NotRequired, Required, TypedDict

from idr.domain import Document
from idr.jobs.kinds import JobKind

# A job waits for its input, is read and planned, and then writes its chunks. It stays `writing`
# once they are done. The other states end it early.
JobState = Literal["waiting", "reading", "writing", "failed", "refused", "superseded"]
# What the API says of a job. `progress` works it out from the state, the chunks and the time.
JobStatus = Literal["waiting", "running", "done", "failed", "refused", "superseded", "expired"]
Severity = Literal["error", "warning"]


class Problem(TypedDict):
    """One thing that a job's report says is wrong, and where in the input it is."""

    file: str
    sheet: NotRequired[str]
    row: int | None
    column: str | None
    severity: Severity
    message: str
    namespace: NotRequired[str]  # of a damaged scheme that an export left out
    cells: NotRequired[dict[str, str]]  # of a refused row; only the file of such rows shows them


class JobDocument(TypedDict, total=False):
    """What every job stores. Each kind adds members of its own, which `Job.details` gives."""

    id: Required[str]
    kind: JobKind  # absent from an import
    state: Required[JobState]
    message: str | None  # why it ended early
    file: Required[str]  # what people know it by: the name of its input or output
    options: Required[Document]  # as requested. Its `namespace` decides who may see the job.
    caller: Required[Document]
    grant: Document  # the rest of its caller: the role, and any membership
    createdAt: Required[str]
    updatedAt: Required[str]
    isQueued: bool  # it waits for a worker, so a long silence does not mean that it has died
    # From its plan:
    chunks: list[int]  # the number of rows in each
    remarks: list[Problem]  # problems of the whole input, not of one chunk
    # From its chunks, which are known by their place in `chunks`:
    done: list[int]
    dead: list[int]  # these failed, and no worker has them
    withProblems: list[int]
    counts: dict[str, int]  # rows, by outcome. The API leaves out names that start with `_`.
    effects: list[Document]  # the first few changes to what scans get
    # Only if it ends in a file:
    parts: dict[str, tuple[str, int, int]]  # the `Part` that each chunk wrote
    output: Document | None  # the file's `name` and `bytes`; None until it is made
    warnings: list[str]
