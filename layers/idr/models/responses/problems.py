"""The problem documents that answer a refused request."""

from pydantic import Field

from idr.models.base import Model


class Fault(Model):
    field: str
    message: str


class _Problem(Model):
    type: str
    title: str
    status: int
    detail: str


class Problem(_Problem):
    """An RFC 9457 problem document."""

    errors: list[Fault] = []


class RemainingLink(Model):
    href: str
    title: str
    link_type: str


class Tombstone(_Problem):
    """The problem document of an identifier that has been withdrawn."""

    identifier: str = Field(description="As a URL.")
    description: str
    withdrawn_at: str | None
    reason: str
    successor: str | None = Field(description="A URL.")
    links: list[RemainingLink] = Field(description="These can still be asked for by type.")
