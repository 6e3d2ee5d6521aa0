"""A record's history."""

from typing import Any

from pydantic import Field, create_model

from idr.models.base import Model
from idr.models.linked_art import StandaloneIdentifier
from idr.models.responses.links import Link


class Author(Model):
    """The key that made a change."""

    id: str
    name: str


class WritingJob(Model):
    id: str
    file: str = ""
    key: str = Field("", description="Of the object that a feed's file was read from.")
    started_at: str = ""


class Withdrawn(Model):
    reason: str = ""
    at: str = ""
    successor: str = ""


class Recall(Model):
    """With neither `lots` nor `serials`, it is of the whole product."""

    id: str
    target_url: str
    targets: dict[str, str] = Field(description="The notice, by language.")
    lots: list[str]
    serials: list[str]
    at: str


class _Change(Model):
    action: str = Field(
        description="Of a link: `created`, `updated`, `soft_deleted` or `hard_deleted`. Else "
        "`record_` and `created`, `updated`, `deleted`, `withdrawn`, `moved`, `reinstated`, "
        "`recalled` or `recall_ended`."
    )
    link_id: str = ""
    previous_link: Link | None = Field(None, description="The whole of a link that was removed.")
    previous_description: str = ""
    previous_deleted: bool = False
    previous_linked_art: StandaloneIdentifier | None = None
    previous_withdrawn: Withdrawn | None = None
    previous_moved_to: str | None = None
    previous_moved_from: list[str] = []
    previous_recalls: list[Recall] = []


_PREVIOUS: dict[str, Any] = {
    f"previous_{name}": (field.annotation and field.annotation | None, None)
    for name, field in Link.model_fields.items()
    if name != "link_id"
}
Change = create_model(
    "Change",
    __base__=_Change,
    __doc__="Each member that changed is given as it was. Null means that it was absent.",
    **_PREVIOUS,
)


class Version(Model):
    version: int
    updated_at: str = ""
    write_id: str = ""
    by: Author | None = None
    import_: WritingJob | None = Field(None, alias="import")
    retarget: WritingJob | None = None
    rollback: WritingJob | None = None
    restored_version: int | None = Field(None, description="It brought a deleted record back.")
    undo: WritingJob | None = Field(None, description="The job that this version undid.")
    changes: list[Change]


class History(Model):
    version_history: list[Version] = Field(description="Newest first.")
    next_before: int | None = Field(description="Give it as `before`, for older versions.")
