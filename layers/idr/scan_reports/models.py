"""The response of `GET /admin/scans`."""

from pydantic import Field

from idr.models.base import Model


class ScannedKey(Model):
    namespace: str
    identification_key_type: str
    identification_key: str
    qualifier_path: str = Field(description="Always `/`: lots and serials count under their key.")
    resolver_uri: str


class UnknownCode(ScannedKey):
    total: int


class TopCode(UnknownCode):
    description: str
    registered: bool = Field(description="False if a rule or a lot's record answered for it.")


class ScanDay(Model):
    day: str = Field(description="In UTC.")
    total: int
    bots: int


class ScanReport(Model):
    namespace: str
    record: ScannedKey | None
    first: str = Field(alias="from")
    last: str = Field(alias="to")
    total: int = Field(description="People's scans. So is every count but `bots` and `agents`.")
    bots: int
    days: list[ScanDay]
    outcomes: dict[str, int]
    link_types: dict[str, int]
    languages: dict[str, int]
    countries: dict[str, int]
    agents: dict[str, int]
    top: list[TopCode]
    unknown: list[UnknownCode] = Field(description="Valid codes that still have no record.")
    as_of: str | None = Field(description="When these days' totals last changed.")
    counting: bool = Field(description="False if scan reports are turned off.")
    cached: bool = Field(description="Whether a cache may have hidden scans.")
    sample: bool = Field(description="Whether all of this is sample data. It is never mixed.")
    has_sample: bool
    notes: list[str] = Field(description="What a reader should know of these figures.")
    waiting: int | None = Field(
        None,
        description="If asked for: the last two minutes' uncounted scans.",
        exclude_if=lambda count: count is None,
    )
