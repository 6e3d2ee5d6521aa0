"""The types of a record's history, as it is stored in `versionHistory`."""

from typing import Required, TypedDict

from idr.domain.documents import Document

# Who made a write. `by` has the caller's `id` and `name`, and a job also names itself. A retry
# recognises its own earlier write by the `writeId`.
Author = TypedDict(
    "Author",
    {
        "by": Document,
        "writeId": str,
        "import": Document,
        "undo": Document,
        "retarget": Document,
        "rollback": Document,
        "restoredVersion": int,
    },
    total=False,
)


class Change(TypedDict, total=False):
    """What a version did to one link or, with no `linkId`, to the record itself.

    Each member that it replaced is kept too, under a name such as `previousTargetUrl`.
    """

    action: Required[str]  # such as `created`, `updated`, `soft_deleted` or `record_moved`
    linkId: str
    previousLink: Document  # the whole of a link that was removed


class HistoryEntry(Author):
    """One version of a record."""

    version: int
    updatedAt: str  # noqa: N815 - as it is stored
    changes: list[Change]
