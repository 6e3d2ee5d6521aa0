"""The Identifier structure and those under it, by the prose of Linked Art API 1.0.

The prose is normative, and differs from the JSON Schemas in places.
"""

import re
from datetime import date
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    Tag,
    field_validator,
    model_validator,
)

from idr.domain import Document, aat
from idr.models.base import form, rule

_DATE_TIME = re.compile(
    r"-?(\d{4,})-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?(Z|[+-]\d\d:\d\d)?",
    re.ASCII,
)


def _date_time_problem(text: str) -> str:
    if match := _DATE_TIME.fullmatch(text):
        try:
            # The calendar repeats every 400 years, which also brings ancient dates into range.
            date(2000 + int(match[1][-4:]) % 400, int(match[2]), int(match[3]))
        except ValueError:
            return "is not a day of the calendar"
        return ""
    return "must be an ISO 8601 date and time, such as 1997-01-01T00:00:00Z"


Uri = Annotated[str, form(r'[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20\x7f<>"{}|\\^`]+', "a URI")]
DateTime = Annotated[str, rule(_date_time_problem)]
Number = StrictInt | StrictFloat

Concept = Literal["Type", "Language", "Material", "Currency", "MeasurementUnit"]
Actor = Literal["Person", "Group"]
Happening = Literal["Event", "Activity"]
Thing = Literal["HumanMadeObject", "Set"]
Work = Literal["VisualItem", "LinguisticObject", "DigitalObject", "PropositionalObject"]
AnyClass = Literal[Concept, Actor, Happening, Thing, Work, "Place", "Period"]

C = TypeVar("C")


class Structure(BaseModel):
    model_config = ConfigDict(extra="forbid")

    label: str = Field("", alias="_label")

    def to_document(self) -> Document:
        """Return the members that were given, under their JSON names."""
        return self.model_dump(by_alias=True, exclude_unset=True, exclude_none=True)


class Equivalent(Structure):
    id: Uri
    type: AnyClass


class Reference(Structure, Generic[C]):
    id: Uri
    type: C
    equivalent: list[Equivalent] = []
    notation: list[str] = []


class Type(Reference[Concept]):
    classified_as: list["Type"] = []


class Embedded(Structure):
    """A structure that may also be served by itself, at its `id`."""

    id: Uri | None = None
    complete: StrictBool | None = Field(None, alias="_complete")
    classified_as: list[Type] = []

    @field_validator("complete")
    @classmethod
    def _needs_an_id(cls, value: bool | None, info: Any) -> bool | None:
        if value is not None and "id" in info.data and info.data["id"] is None:
            raise ValueError("needs an id, at which the rest can be found")
        return value


def _statement_or_reference(value: Any) -> str:
    is_reference = isinstance(value, dict) and "id" in value and "content" not in value
    return "<reference>" if is_reference or isinstance(value, Reference) else "<statement>"


def _name_or_identifier(value: Any) -> str:
    kind = value.get("type") if isinstance(value, dict) else getattr(value, "type", None)
    return "<identifier>" if kind == "Identifier" else "<name>"


Note = Annotated[
    Annotated["Statement", Tag("<statement>")]
    | Annotated[Reference[Literal["LinguisticObject"]], Tag("<reference>")],
    Discriminator(_statement_or_reference),
]
Appellation = Annotated[
    Annotated["Name", Tag("<name>")] | Annotated["Identifier", Tag("<identifier>")],
    Discriminator(_name_or_identifier),
]


class Worded(Embedded):
    content: str
    identified_by: list["Name"] = []
    referred_to_by: list[Note] = []
    assigned_by: list["Assignment"] = []


class Name(Worded):
    type: Literal["Name"]
    language: list[Reference[Literal["Language"]]] = []
    part: list["Name"] = []


class Right(Embedded):
    type: Literal["Right"]
    identified_by: list[Name] = []
    referred_to_by: list[Note] = []
    possessed_by: list[Reference[Actor]] = []


class Statement(Worded):
    type: Literal["LinguisticObject"]
    language: list[Reference[Literal["Language"]]] = []
    format: str = ""
    subject_to: list[Right] = []
    created_by: "Creation | None" = None


class Dimension(Embedded):
    type: Literal["Dimension"]
    value: Number
    unit: Reference[Literal["MeasurementUnit"]]
    lower_value_limit: Number | None = None
    upper_value_limit: Number | None = None
    identified_by: list[Name] = []


class TimeSpan(Embedded):
    type: Literal["TimeSpan"]
    identified_by: list[Name] = []
    begin_of_the_begin: DateTime | None = None
    end_of_the_begin: DateTime | None = None
    begin_of_the_end: DateTime | None = None
    end_of_the_end: DateTime | None = None
    referred_to_by: list[Note] = []
    duration: Dimension | None = None

    @model_validator(mode="after")
    def _says_when(self) -> Self:
        if not (self.identified_by or self.begin_of_the_begin or self.end_of_the_end):
            raise ValueError("needs identified_by, begin_of_the_begin or end_of_the_end")
        return self


class Activity(Embedded):
    identified_by: list[Appellation] = []
    referred_to_by: list[Note] = []
    carried_out_by: list[Reference[Actor]] = []
    timespan: TimeSpan | None = None
    technique: list[Type] = []
    during: list[Reference[Literal["Period"]]] = []
    before: list[Reference[Literal[Happening, "Period"]]] = []
    after: list[Reference[Literal[Happening, "Period"]]] = []
    influenced_by: list[Reference[AnyClass]] = []
    caused_by: list[Reference[Happening]] = []
    used_specific_object: list[Reference[Thing]] = []


class Creation(Activity):
    type: Literal["Creation"]
    took_place_at: list[Reference[Literal["Place"]]] = []


class Assignment(Activity):
    """It has no `assigned`: what it assigned is the structure that holds it."""

    type: Literal["AttributeAssignment"]
    assigned_property: str = ""


class Identifier(Worded):
    type: Literal["Identifier"]
    part: list["Identifier"] = []

    @field_validator("classified_as")
    @classmethod
    def _is_not_personal(cls, types: list[Type]) -> list[Type]:
        if any(aat.expand(kind.id) in aat.CONTACT_POINTS for kind in types):
            raise ValueError("marks a contact point, which is personal data and is never stored")
        return types


class StandaloneIdentifier(Identifier):
    """A Linked Art Identifier. Its `content` must be the record's key."""

    context: Any = Field(None, alias="@context", exclude=True)
