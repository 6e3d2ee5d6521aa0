"""Links, as they are answered."""

from pydantic import Field

from idr.models.base import Model
from idr.models.links import Encryption
from idr.models.responses.effects import Effect


class Link(Model):
    link_id: str
    link_type: str
    title: str
    target_url: str
    mime_type: str
    iana_language: str = Field(description="The first of `hreflang`.")
    hreflang: list[str]
    context: str | list[str] = Field(description="An array only if there are several.")
    active: bool
    fwqs: bool = Field(description="Whether the query string is forwarded to the target.")
    default_link_type: bool
    default_iana_language: bool
    default_context: bool
    default_mime_type: bool
    access_role: list[str] = []
    encryption_method: Encryption = "none"
    method: str | list[str] = Field([], description="An array only if there are several.")
    rel: list[str] = []
    public: bool = False
    valid_from: str = ""
    valid_until: str = ""
    created_at: str
    updated_at: str


class UpdatedLink(Link):
    effects: list[Effect] = []
    stops_answering: bool = Field(False, description="Whether a code does, now or later.")
    warnings: list[str] = []


class RegisteredLinks(Model):
    message: str
    resolver_uri: str = Field(description="The URL to print.")
    responses: list[Link] = Field(description="In the order sent.")
    effects: list[Effect] = []
    stops_answering: bool = Field(False, description="Whether a code does, now or later.")
    warnings: list[str] = []
