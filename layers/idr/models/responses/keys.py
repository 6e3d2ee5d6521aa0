"""API keys, as they are answered."""

from pydantic import Field

from idr.models.base import Model


class ApiKey(Model):
    """A damaged key has only its id, the name `(damaged)` and no namespaces."""

    id: str
    name: str
    namespaces: list[str]
    key_prefixes: list[str] = []
    read_only: bool = False
    expires_at: str | None = None
    created_at: str = ""


class IssuedKey(ApiKey):
    """A new key."""

    key: str = Field(description="The secret. It is never shown again.")
    warnings: list[str] = []


class ResolverName(Model):
    name: str
    root: str = Field(description="Its public URL.")
    default_namespace: str


class Caller(Model):
    id: str
    name: str
    root: bool
    namespaces: list[str] | None = Field(description="Null is all of them.")
    key_prefixes: list[str]
    read_only: bool
    resolver: ResolverName
