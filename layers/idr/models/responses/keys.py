"""API keys, as they are answered."""

from pydantic import Field

from idr.domain.roles import Right, Role
from idr.models.base import Model


class ApiKey(Model):
    """A damaged key has only its id, the name `(damaged)` and no namespaces."""

    id: str
    name: str
    namespaces: list[str]
    key_prefixes: list[str] = []
    role: Role = "manager"
    read_only: bool = False
    expires_at: str | None = None
    created_at: str = ""
    created_by: dict[str, str] = Field({}, description="Their `id` and `name`.")


class IssuedKey(ApiKey):
    """A new key."""

    key: str = Field(description="The secret. It is never shown again.")
    warnings: list[str] = []


class ResolverName(Model):
    name: str
    root: str = Field(description="Its public URL.")
    default_namespace: str


class OwnMembership(Model):
    id: str
    role: Role
    namespaces: list[str]
    key_prefixes: list[str]


class Caller(Model):
    id: str
    name: str
    root: bool
    namespaces: list[str] | None = Field(description="Null is all of them.")
    key_prefixes: list[str]
    read_only: bool
    role: Role = "manager"
    rights: list[Right] = Field([], description="What that role may do.")
    memberships: list[OwnMembership] = Field([], description="A person's. The first is described.")
    resolver: ResolverName
