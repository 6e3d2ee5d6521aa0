"""The request that starts a retarget, and the responses about one."""

from typing import Literal

from pydantic import ConfigDict, Field, StrictBool

from idr.jobs.models import JobSummary
from idr.models.base import Model, Target, Text


class NewRetarget(Model):
    # A misspelt `dryRun` must not start a real one.
    model_config = ConfigDict(extra="forbid")

    namespace: Text = Field(
        "", description="Without it, all that the key covers.", examples=["gs1"]
    )
    old: Target = Field(description="The start of the targets.", examples=["https://old.example"])
    new: Target = Field(description="What takes its place.", examples=["https://new.example"])
    dry_run: StrictBool = Field(False, examples=[True])
    exact: StrictBool = Field(False, description="Move only what is `old`, letter for letter.")


class Example(Model):
    path: str = Field(description="Of the record; for a rule, of its namespace.")
    description: str
    before: str
    after: str


class Preview(Model):
    """What matched. The job's own counts say what became of it."""

    records: int
    links: int
    rules: int
    examples: list[Example]


class Retarget(JobSummary):
    """A job, whose rows are records and rules."""

    kind: Literal["retarget"]
    options: NewRetarget  # type: ignore[assignment]
    preview: Preview | None = Field(None, description="Given when the job is read.")
