"""Records, as they are answered."""

from pydantic import Field

from idr.models.base import Model
from idr.models.linked_art import StandaloneIdentifier
from idr.models.responses.effects import Effect
from idr.models.responses.history import History, Recall, Withdrawn
from idr.models.responses.links import Link


class RecordName(Model):
    namespace: str
    identification_key_type: str
    identification_key: str
    qualifier_path: str
    resolver_uri: str


class ListedRecord(RecordName):
    """A damaged record has only its name."""

    description: str = ""
    active: bool = True
    links: int = Field(0, description="How many are active.")
    version: int = 0
    updated_at: str = ""
    damaged: bool = False


class RecordPage(Model):
    records: list[ListedRecord]
    next_cursor: str | None


class Predecessor(Model):
    """What a link once was."""

    target_url: str
    link_type: str
    mime_type: str
    context: str | list[str]
    hreflang: list[str]


class _Record(RecordName):
    id: str = Field(description="The key of its object in the store.")
    format_version: int
    description: str
    item_description: str = Field(description="The same as `description`.")
    active: bool
    responses: list[Link]
    default_link_id: str | None
    predecessors: dict[str, list[Predecessor]] = Field(description="By link id, newest first.")
    version: int
    archived_version: int = Field(0, description="History up to this one is stored apart.")
    created_at: str
    updated_at: str
    spelling: str = Field("", description="Of a key that is stored folded, as it was registered.")
    minted: bool = Field(False, description="This resolver made its identifier.")
    reserved: bool = Field(False, description="It was minted, and is waiting for a link.")
    linked_art: StandaloneIdentifier | None = None
    withdrawn: Withdrawn | None = None
    moved_to: RecordName | None = None
    moving_to: RecordName | None = Field(None, description="Of a move that is not finished.")
    moved_from: list[RecordName] = []
    recalls: list[Recall] = Field([], description="Those that are open, oldest first.")


class Record(History, _Record):
    pass


class ChangedRecord(_Record):
    effects: list[Effect] = []
    stops_answering: bool = Field(False, description="Whether a code does, now or later.")
    warnings: list[str] = []
    answering_below: list[RecordName] = Field(
        [], description="After a withdrawal: its lots and serial numbers that still answer."
    )


class RecalledRecord(ChangedRecord):
    recall_id: str = Field(description="Of the recall that was asked for.")
