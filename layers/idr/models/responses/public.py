"""What the routes that need no key answer."""

from typing import Literal

from pydantic import ConfigDict, Field

from idr.models.base import Model
from idr.models.links import Encryption


class LinkTarget(Model):
    href: str
    title: str
    type: str = Field("", description="A media type.")
    hreflang: list[str] = []
    context: list[str] = []
    fwqs: bool = Field(True, description="Given only if it is false.")
    access_role: list[str] = []
    encryption_method: Encryption = "none"
    method: list[str] = []
    rel: list[str] = Field([], description="`predecessor-version` marks an earlier target.")
    public: bool = False


class LinkContext(Model):
    """One level of an identifier. Each further member is a link relation, with its targets."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, list[LinkTarget]]

    anchor: str
    item_description: str


class Linkset(Model):
    """RFC 9264."""

    linkset: list[LinkContext]


class JsonLdLinkset(Linkset):
    context: dict[str, str] = Field(alias="@context")


class LinkType(Model):
    link_type: str = Field(description="With its prefix, as a link gives it.")
    namespace: str
    type: str
    title: str
    description: str


class Vocabulary(Model):
    namespace: str
    prefix: str


class ContextList(Model):
    name_of_list: str
    url: str


class ResolverDescription(Model):
    name: str
    resolver_root: str
    supported_primary_keys: list[str]
    supported_link_type: list[Vocabulary]
    supported_context_values_external: list[ContextList]
    link_type_default_can_be_linkset: bool
    json_ld_context_location: str


class Health(Model):
    status: Literal["OK"]
