"""A request for an export."""

from typing import Literal

from pydantic import ConfigDict, Field

from idr.models.base import Model, Text


class NewExport(Model):
    # A misspelt `namespaces` must not silently export everything.
    model_config = ConfigDict(extra="forbid")

    format: Literal["jsonl", "csv", "xlsx"] = Field(
        "jsonl",
        description="JSON Lines are a backup. CSV is for programs, and XLSX for spreadsheets.",
    )
    namespaces: list[Text] = Field(
        [], max_length=1000, description="Default: all that the key covers.", examples=[["gs1"]]
    )
