"""Links and registrations, as clients send them."""

import re
from datetime import date, timedelta
from typing import Annotated, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, StrictBool, model_validator

from idr import limits
from idr.domain import Document, Link
from idr.domain.links import validity
from idr.domain.links.link import UNTP_ATTRIBUTES
from idr.models.base import FilledText, Model, Target, Text, Word, form, one_or_many, rule
from idr.models.linked_art import StandaloneIdentifier

# RFC 5646 2.1, without its grandfathered tags.
LANGUAGE_TAG = (
    r"(?i)[a-z]{2,3}(-[a-z]{3}){0,3}(-[a-z]{4})?(-[a-z]{2}|-\d{3})?"
    r"(-[a-z\d]{5,8}|-\d[a-z\d]{3})*(-[a-wyz\d](-[a-z\d]{2,8})+)*(-x(-[a-z\d]{1,8})+)?"
)
# RFC 6838 4.2 and RFC 9110 8.3.1. The form is checked, not membership of a list.
_NAME = r"[A-Za-z0-9][\w!#$&^.+-]{0,126}"
MEDIA_TYPE = rf'{_NAME}/{_NAME}( *; *{_NAME}=([\w!#$%&*+.^|~-]+|"[ !#-\[\]-~]*"))*'

Language = Annotated[Text, form(LANGUAGE_TAG, "a BCP 47 language tag, such as en or pt-BR")]
MediaType = Annotated[Text, form(f"({MEDIA_TYPE})?", "a media type, such as text/html")]
Context = Annotated[Text, form(r"[^\x00-\x1f\x7f]{1,100}", "1 to 100 characters on one line")]
Languages = Annotated[list[Language], Field(max_length=50), BeforeValidator(one_or_many)]
Contexts = Annotated[list[Context], Field(max_length=250), BeforeValidator(one_or_many)]
Words = Annotated[list[Word], Field(max_length=50), BeforeValidator(one_or_many)]
Encryption = Literal["none", "AES-128", "AES-256"]

# RFC 3339 5.6
_DATE_TIME = r"(?i)\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)"
_DAY = r"\d{4}-\d\d-\d\d"
Moment = Annotated[
    str,
    form(_DATE_TIME, "a day, or a date and time with its zone, such as 2030-01-31T00:00:00Z"),
    rule(lambda text: "" if validity.parse_date(text) else "is not a date that exists"),
]


def _whole_day(days_later: int) -> BeforeValidator:
    """Make a validator that turns a day into midnight in UTC, so many days after its start."""

    def as_moment(value: object) -> object:
        if not (isinstance(value, str) and re.fullmatch(_DAY, value, re.ASCII)):
            return value
        try:
            return f"{date.fromisoformat(value) + timedelta(days_later)}T00:00:00Z"
        except (ValueError, OverflowError):
            raise ValueError("is not a date that exists") from None

    return BeforeValidator(as_moment)


_TITLE = AliasChoices("title", "linkTitle")


class LinkFields(Model):
    """The optional members of a link."""

    mime_type: Annotated[MediaType, BeforeValidator(lambda v: "" if v is None else v)] = ""
    hreflang: Languages = Field(default_factory=list, description="Languages of the target.")
    iana_language: Languages = Field(
        default_factory=list, description="Another name for `hreflang`."
    )
    context: Contexts = Field(
        default_factory=list, description="A country, or any word that `?context=` may give."
    )
    active: StrictBool = True
    fwqs: StrictBool = Field(True, description="Forward the query string to the target.")
    default_link_type: StrictBool = False
    default_iana_language: StrictBool = False
    default_context: StrictBool = False
    default_mime_type: StrictBool = False
    access_role: Words = Field(
        default_factory=list, description="A filter for clients. It is not authentication."
    )
    encryption_method: Encryption | None = None
    method: Words = Field(default_factory=list)
    rel: Words = Field(default_factory=list)
    public: StrictBool | None = None
    valid_from: Annotated[Moment | None, _whole_day(0)] = Field(
        None, description="Before this, it counts as inactive. A day starts at midnight in UTC."
    )
    valid_until: Annotated[Moment | None, _whole_day(1)] = Field(
        None, description="From this on, it counts as inactive. A day counts whole."
    )

    def members(self) -> Document:
        """Return the members that were sent, as a stored link has them."""
        given = {_ALIASES[name]: getattr(self, name) for name in self.model_fields_set}
        if "ianaLanguage" in given or "hreflang" in given:
            given["hreflang"] = self.hreflang or self.iana_language
            given["ianaLanguage"] = ""
        if len(self.method) == 1:
            given["method"] = self.method[0]
        if self.rel:
            # Only history may say that a target is a predecessor.
            given["rel"] = [name for name in self.rel if name != "predecessor-version"]
        return given


class NewLink(LinkFields):
    link_type: Word = Field(examples=["gs1:pip"])
    target_url: Target = Field(examples=["https://shop.example/p?gtin={gtin}"])
    title: FilledText = Field(validation_alias=_TITLE, examples=["Product page"])

    def to_link(self) -> Link:
        """Return the link that this describes."""
        return with_members(None, self.members())


class LinkUpdate(LinkFields):
    """Any members of a link. Those left out stay as they are."""

    link_type: Word = ""
    target_url: Target = ""
    title: FilledText = Field("", validation_alias=_TITLE)

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.model_fields_set:
            raise ValueError("must have at least one member of a link")
        return self


class Registration(Model):
    namespace: FilledText = Field(examples=["gs1"])
    identification_key_type: FilledText = Field(examples=["gtin"])
    identification_key: Text = Field(description="Plain text.", examples=["09521234000013"])
    qualifier_path: Text | None = Field("/", description="Values are percent-encoded.")
    item_description: Text | None = Field(
        "", validation_alias=AliasChoices("description", "itemDescription")
    )
    active: StrictBool = True
    responses: list[NewLink] = Field(min_length=1, max_length=limits.LINKS_PER_RECORD)
    linked_art: StandaloneIdentifier | None = None


_ALIASES = {name: field.alias or name for name, field in NewLink.model_fields.items()}
_CLEARABLE = frozenset((*UNTP_ATTRIBUTES, *validity.DATES))


def with_members(link: Link | None, members: Document) -> Link:
    """Return the link with these members changed, or a new link if it is None.

    An empty date or UNTP attribute removes that member.
    """
    document = link.to_document() | members if link else dict(members)
    for name in _CLEARABLE.intersection(members):
        if members[name] in (None, []):
            del document[name]
    return Link.from_document(document)
