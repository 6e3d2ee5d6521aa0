"""The requests and responses of the routes for link checks."""

from typing import Literal

from pydantic import ConfigDict, Field, StrictBool

from idr.link_checks.verdicts import State
from idr.models.base import Model, Text


class UsingRecord(Model):
    namespace: str
    identification_key_type: str
    identification_key: str
    qualifier_path: str
    path: str
    scans: int


class CheckedLink(Model):
    url: str = Field(description="The target, as it is stored.")
    state: State
    reason: str
    status: int | None = Field(description="Of the last answer, if there was one.")
    checked_at: str
    failures: int = Field(description="In a row.")
    failing_since: str | None
    checked_url: str | None = Field(description="A template, as it was filled.")
    final_url: str | None = Field(description="Where its redirects led. This is the site's text.")
    title: str | None = Field(description="If that made it suspect. This is the site's text.")
    moved_to: str | None = Field(description="A permanent redirect's address, fit to be a target.")
    scans: int = Field(description="People's scans of its records' keys, in 30 days.")
    record_count: int
    rule_count: int
    records: list[UsingRecord] = Field(description="The ten most scanned.")


class NewCheck(Model):
    model_config = ConfigDict(extra="forbid")

    namespace: Text
    dry_run: StrictBool = Field(False, description="Only count the links. No site is visited.")


class UrlOrHost(Model):
    model_config = ConfigDict(extra="forbid")

    namespace: Text
    url: Text = Field("", description="A target, as it is stored.")
    host: Text = Field("", description="In place of `url`. It stands for its subdomains too.")


class CheckRun(Model):
    status: Literal["running", "done", "failed"]
    requested_at: str
    checked: int
    total: int | None = Field(description="Null until the links have been listed.")
    message: str | None


class UrlsAndHosts(Model):
    urls: list[str]
    hosts: list[str]


class CheckedLinks(Model):
    links: list[CheckedLink] = Field(description="The most scanned first.")
    total: int = Field(description="Of the links in the states that were asked for.")
    counts: dict[State, int]
    unchecked: int
    checked_at: str | None = Field(description="Of the latest check.")
    next_cursor: int | None
    can_start: bool = Field(False, description="Whether this resolver has checks turned on.")
    run: CheckRun | None = Field(None, description="The last one that someone asked for.")
    set_aside: UrlsAndHosts = UrlsAndHosts(urls=[], hosts=[])


class CheckReport(Model):
    filename: str
    media_type: str
    content: str = Field(description="In base64. Only the first part has the header.")
    next_cursor: str | None
