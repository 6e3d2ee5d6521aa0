"""A request for a scoped key, and what it shares with one for a membership."""

from datetime import UTC, datetime
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, StrictBool

from idr.domain.roles import Role
from idr.models.base import FilledText, Model


def _is_text(value: object) -> object:
    if not isinstance(value, str) or value.isdigit():
        raise ValueError("must be an ISO 8601 date and time, such as 2030-01-31T00:00:00Z")
    return value


def _in_the_future(moment: datetime) -> datetime:
    moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    if not datetime.now(UTC) < moment < datetime(9999, 1, 1, tzinfo=UTC):
        raise ValueError("must be in the future, and before the year 9999")
    return moment


Expiry = Annotated[datetime, BeforeValidator(_is_text), AfterValidator(_in_the_future)]


class NewGrant(Model):
    """A role within a scope."""

    # A mistyped restriction must not yield a key without it.
    model_config = ConfigDict(extra="forbid")

    namespaces: list[FilledText] = Field(min_length=1, max_length=100, examples=[["gs1"]])
    key_prefixes: list[FilledText] = Field([], max_length=1000, examples=[["9521234"]])
    role: Role | None = Field(None, description="Default: manager.")
    expires_at: Expiry | None = None


class NewKey(NewGrant):
    name: FilledText = Field(max_length=200, examples=["Highland Coffee"])
    read_only: StrictBool = Field(False, description="The same as the role viewer.")
