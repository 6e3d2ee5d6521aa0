"""A page of changes, and a request to roll some back."""

from pydantic import ConfigDict, Field, StrictBool

from idr.jobs.models import JobCaller
from idr.models.base import FilledText, Model, Text
from idr.models.responses.records import RecordName


class ListedChange(Model):
    at: str
    by: JobCaller = Field(description="Empty, if another program made the change.")
    action: str = Field(description="Such as `link_added`, `import` or `key_revoked`.")
    identifier: str | None = Field(description="The record's URL, if it is of one record.")
    name: str = Field(description="What was changed: a description, a file, a key's name.")
    record: RecordName | None = None
    version: int | None = None
    job: str | None = None
    records: int | None = Field(None, description="How many a job changed, within your scope.")


class ChangePage(Model):
    changes: list[ListedChange]
    as_of: str | None = Field(description="Every write before this moment is accounted for.")
    next_cursor: str | None


# The body of `POST /admin/rollbacks`.
class NewRollback(Model):
    # A misspelt `by` must not roll back everyone's work.
    model_config = ConfigDict(extra="forbid")

    namespace: FilledText
    since: FilledText = Field(description="A date, or a time such as 2030-01-31T12:00:00Z.")
    until: Text = Field("", description="Default: now.")
    by: FilledText | None = Field(
        None, description="An id, a subject or a name. Default: everyone."
    )
    dry_run: StrictBool = False
