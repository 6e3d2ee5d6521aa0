"""The report of an import: how many rows had each outcome, and the problems found."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import get_args

from idr import limits
from idr.domain import Document
from idr.imports.rows import Outcome, Row, Source
from idr.jobs.document import Problem, Severity

OUTCOMES: tuple[str, ...] = get_args(Outcome)
CELLS = "cells"  # a member of a refusal that only the file of refused rows shows
_MAX_PROBLEMS = 50_000  # of each severity, so that warnings cannot crowd out refusals
_LONGEST_MESSAGE = 600


class Report:
    """The counts and problems of an import, or of one of its chunks."""

    def __init__(self) -> None:
        self.id: str | None = None
        self.counts: Counter[str] = Counter()
        self.problems: list[Problem] = []
        self.omitted = 0  # problems that there was no room to list
        self.columns: list[Document] = []
        self.file_rows = 0  # a row with several links counts once here, and for each in `counts`
        self.retired = 0  # links, not rows
        self.stopped = 0  # codes that no longer answer
        self.effects: list[Document] = []  # the first few
        self._listed: Counter[str] = Counter()  # problems, by severity

    def add(self, rows: Iterable[Row], sources: Sequence[Source]) -> None:
        """Count rows that have their outcome, and list their messages as problems."""
        for row in rows:
            self.counts[row.kind] += 1
            self.retired += row.retired
            if row.effects:
                self.stopped += row.effects.stopped
                self.effects += row.effects.changes[: limits.EFFECTS_PER_JOB - len(self.effects)]
            if row.messages:
                self._add_messages(row, sources[row.source])

    def _add_messages(self, row: Row, source: Source) -> None:
        severity: Severity = "error" if row.kind == "refused" else "warning"
        for field, message in row.messages:
            new = problem(source, row.number, field, message, severity)
            if row.cells and severity == "error":
                new["cells"] = dict(zip(source.header, row.cells, strict=False))
            # A row with several URL columns gives several links, which share its key's problems.
            if not source.header or new not in self.problems[-len(row.messages) :]:
                self.add_problem(new)

    @property
    def job_counts(self) -> dict[str, int]:
        """The counts that a job keeps."""
        return {**self.counts, "retired": self.retired, "stopped": self.stopped}

    @property
    def is_cut_short(self) -> bool:
        """Whether some refusals may be missing from `problems`."""
        return self._listed["error"] >= _MAX_PROBLEMS

    def add_problem(self, found: Problem) -> None:
        """List a problem, or only count it if there are too many of its severity."""
        if self._listed[found["severity"]] < _MAX_PROBLEMS:
            self._listed[found["severity"]] += 1
            self.problems.append(found)
        else:
            self.omitted += 1

    def to_document(self) -> Document:
        """Return the report as `idr import --report` writes it."""
        document = {
            "id": self.id,
            "rows": self.counts.total(),
            "fileRows": self.file_rows,
            **{outcome: self.counts[outcome] for outcome in OUTCOMES},
            "retired": self.retired,
            "stopped": self.stopped,
            "effects": self.effects,
            "columns": self.columns,
            "problems": without_cells(in_file_order(self.problems)),
        }
        return document | ({"problemsOmitted": self.omitted} if self.omitted else {})


def problem(
    source: Source, number: int | None, field: str, message: str, severity: Severity
) -> Problem:
    """Make a problem for row `number` of a source, or with None for the whole source."""
    return {
        "file": source.file,
        **({"sheet": source.sheet} if source.sheet else {}),  # type: ignore[typeddict-item]
        "row": number,
        "column": _column(source, field),
        "severity": severity,
        "message": message[:_LONGEST_MESSAGE],
    }


def without_cells(problems: Iterable[Problem]) -> list[Document]:
    """Return the problems as the API shows them, without the refused rows' cells."""
    return [{name: value for name, value in p.items() if name != CELLS} for p in problems]


def in_file_order(problems: list[Problem]) -> list[Problem]:
    """Sort problems by file, sheet and row."""
    return sorted(problems, key=lambda p: (p["file"], p.get("sheet", ""), p["row"] or 0))


def _column(source: Source, field: str) -> str | None:
    """Return the name of the column that a field came from. JSON has none, and keeps the field."""
    if source.columns:
        member = field.removeprefix("responses.0.").partition(".")[0]
        return source.columns.get(member, member) or None
    return field or None
