"""A scheme, as an operator sends it."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictBool, StringConstraints

from idr import limits
from idr.domain import Document
from idr.domain.links import targets, uri_schemes
from idr.models.base import FilledText, HttpUrl, Model, Target, Text, Word, form, one_or_many, rule

_CODE = r"[A-Za-z0-9][A-Za-z0-9_.~-]{0,63}"
_CODE_FORM = "up to 64 letters, digits and _.~-, starting with a letter or digit"

Code = Annotated[str, form(_CODE, _CODE_FORM)]
OptionalCode = Annotated[str, form(f"({_CODE})?", _CODE_FORM)]
OptionalUrl = Annotated[str, rule(lambda url: url and targets.url_problem(url))]
Pattern = Annotated[str, StringConstraints(min_length=1, max_length=limits.PATTERN_CHARACTERS)]
Uri = Annotated[Text, form(r"[A-Za-z][A-Za-z0-9+.-]*:[!-~]+", "a URI")]


class NewApplicationIdentifier(Model):
    title: FilledText
    label: FilledText
    shortcode: Code
    ai: OptionalCode | None = Field(None, description="Defaults to `shortcode`.")
    type: Literal["I", "Q", "D"]
    regex: Pattern = Field(description="JavaScript's syntax. The whole value must match.")
    format: Text | None = None
    qualifiers: list[Text] | None = Field(None, description="Each is an `ai` or a `shortcode`.")
    classified_as: Annotated[list[Uri], BeforeValidator(one_or_many)] | None = Field(
        None, description="The Linked Art Types whose Identifiers are keys of this type."
    )
    fold: list[Literal["case", "hyphens"]] | None = Field(
        None, max_length=2, description="Spellings of a key that are one identifier."
    )
    path: StrictBool | None = Field(None, description="The key is the rest of the path.")
    pass_suffix: StrictBool | None = Field(
        None, description="The longest registered ancestor answers, and gets the rest."
    )

    def to_document(self) -> Document:
        """Return the part as it is stored. Its `ai` defaults to its shortcode."""
        return self.model_dump(by_alias=True, exclude_none=True) | {"ai": self.ai or self.shortcode}


class NewLinkType(Model):
    title: FilledText
    description: Text = ""


class NewRule(Model):
    """Give `prefix` or `companyPrefix`, and `target` or `handledBy`."""

    prefix: Text | None = None
    company_prefix: FilledText | None = None
    key_type: Text | None = None
    target: Target | None = None
    handled_by: HttpUrl | None = None
    link_type: Word | None = None
    title: Text | None = None


def _link_types_in_full(value: object) -> object:
    """Expand the short forms `["warranty"]` and `{"warranty": "Warranty"}`."""
    if isinstance(value, list) and all(isinstance(key, str) for key in value):
        value = {key: key for key in value}
    if isinstance(value, dict):
        return {key: {"title": v} if isinstance(v, str) else v for key, v in value.items()}
    return value


def _rules_in_full(value: object) -> object:
    """Expand the short form `{"952": "https://..."}`."""
    if isinstance(value, dict):
        return [{"prefix": prefix, "target": target} for prefix, target in value.items()]
    return value


LinkTypes = Annotated[dict[Code, NewLinkType], BeforeValidator(_link_types_in_full)]
Rules = Annotated[list[NewRule], Field(max_length=limits.RULES), BeforeValidator(_rules_in_full)]


def _contact_problem(url: str) -> str:
    return "" if re.fullmatch(r"(mailto|tel):[!-~]{1,300}", url) else targets.url_problem(url)


def _with_mailto(value: object) -> object:
    is_email = isinstance(value, str) and re.fullmatch(r"[^\s@:/]+@[^\s@:/]+", value.strip())
    return f"mailto:{str(value).strip()}" if is_email else value


class Contact(Model):
    """Whom a visitor may turn to."""

    name: FilledText = Field(max_length=200, examples=["Customer care"])
    url: Annotated[str, rule(_contact_problem), BeforeValidator(_with_mailto)] = Field(
        examples=["mailto:care@example.org"]
    )


class NewScheme(Model):
    namespace: FilledText = Field(examples=["herd"])
    namespace_uri: OptionalUrl | None = Field("", alias="namespaceURI")
    namespace_profile: Text | None = Field("", description="Stored, and never fetched.")
    application_identifiers: list[NewApplicationIdentifier] = Field(
        max_length=limits.APPLICATION_IDENTIFIERS
    )
    standard: Literal["gs1", "ark"] | None = None
    link_types: LinkTypes | None = None
    fallback_to_default: StrictBool | None = None
    rules: Rules | None = None
    earlier_targets: Literal["all", "credentials"] | None = Field(
        None, description="Whose earlier targets a linkset shows: every link's, or UNTP's types'."
    )

    redirect_status: Literal[302, 303, 307] | None = None
    target_schemes: list[Annotated[Text, rule(uri_schemes.problem)]] | None = Field(
        None, max_length=50, description="Further URI schemes for targets.", examples=[["mailto"]]
    )
    contact: Contact | None = None

    def to_document(self) -> Document:
        """Return the scheme as it is stored."""
        return self.model_dump(by_alias=True, exclude_none=True) | {
            "namespaceURI": self.namespace_uri or "",
            "namespaceProfile": self.namespace_profile or "",
            "applicationIdentifiers": [a.to_document() for a in self.application_identifiers],
        }


def member_names(model: type[Model]) -> set[str]:
    """Return the names that a model's fields have in JSON."""
    return {field.alias or name for name, field in model.model_fields.items()}
