"""A brand, as it is sent and answered. It is data alone: no HTML, CSS or script."""

from typing import Annotated, Any

from pydantic import AfterValidator, AliasChoices, ConfigDict, Field

from idr.brands import logos
from idr.domain import documents
from idr.models.base import FilledText, Model, form, rule
from idr.models.schemes import Contact

_FILE_BYTES = 128 * 1024  # Apple's own limit


def _is_small(value: object) -> object:
    if len(documents.dump(value)) > _FILE_BYTES:
        raise ValueError(f"is over the limit of {_FILE_BYTES // 1024} kB")
    return value


class AppLinks(Model):
    """The two files by which phones open a brand's app. Each may also go by its file's name."""

    model_config = ConfigDict(extra="forbid")

    apple: Annotated[dict[str, Any] | None, AfterValidator(_is_small)] = Field(
        None,
        description="apple-app-site-association",
        validation_alias=AliasChoices("apple", "apple-app-site-association"),
    )
    android: Annotated[list[dict[str, Any]] | None, AfterValidator(_is_small)] = Field(
        None,
        description="assetlinks.json",
        validation_alias=AliasChoices("android", "assetlinks.json"),
    )


# The body of `PUT /admin/brands/{host}`.
class NewBrand(Model):
    # A misspelt `keyPrefixes` must not put a whole scheme on one member's host.
    model_config = ConfigDict(extra="forbid")

    namespace: FilledText
    key_prefixes: list[Annotated[FilledText, Field(max_length=200)]] = Field(
        [], max_length=100, description="With none, the whole scheme."
    )
    name: FilledText = Field(max_length=200)
    logo: Annotated[str, rule(logos.problem)] = Field("", description="As a `data:` URL.")
    colour: Annotated[str, form("|#[0-9A-Fa-f]{6}", "a colour such as #1a7f4b")] = ""
    contact: Contact | None = None
    app_links: AppLinks = AppLinks()
    host: str = Field("", description="So that a brand which was read can be put back.")


class ListedBrand(Model):
    host: str
    namespace: str
    key_prefixes: list[str]
    name: str
    colour: str
    contact: Contact | None


class WholeBrand(ListedBrand):
    logo: str
    app_links: AppLinks
    warnings: list[str] = []


class RemovedBrand(Model):
    warnings: list[str]
