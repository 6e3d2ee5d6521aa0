"""A request for a membership, and its answer."""

from typing import Annotated

from pydantic import Field

from idr.domain.roles import Role
from idr.models.base import FilledText, Model, Text, form
from idr.models.keys import NewGrant

_Email = Annotated[Text, form(r"[^@\s]{1,64}@[^@\s]{1,255}", "an email address")]


# The body of `POST /admin/members`, which takes one of `email`, `subject` and `group`.
class NewMember(NewGrant):
    email: _Email | None = Field(None, description="It counts once the provider has verified it.")
    subject: FilledText | None = Field(None, description="A token's `sub`.")
    group: FilledText | None = Field(None, description="One of a token's groups.")
    name: Text = Field("", max_length=200, description="For history, if their token has no name.")


class Member(Model):
    id: str
    email: str | None = None
    subject: str | None = None
    group: str | None = None
    name: str
    role: Role
    namespaces: list[str]
    key_prefixes: list[str]
    expires_at: str | None
    created_at: str
    created_by: dict[str, str] = Field(description="Their `id` and `name`.")
    warnings: list[str] = []
