"""Starting an export."""

from typing import Literal

from pydantic import ConfigDict, Field

from idr.domain.access import Caller
from idr.errors import NotFound, UnknownNamespace
from idr.exports.job import KIND
from idr.jobs import outputs, runner
from idr.jobs.job import Job, new_id
from idr.models.base import Model, Text
from idr.registry import Registry
from idr.services.schemes import deleted_with_records


class NewExport(Model):
    # A misspelt `namespaces` must not pass for a choice.
    model_config = ConfigDict(extra="forbid")

    format: Literal["jsonl", "csv", "xlsx"] = Field(
        "jsonl", description="JSON Lines restore everything. The others are for a spreadsheet."
    )
    namespaces: list[Text] = Field(
        [], max_length=1000, description="Default: all that the key covers.", examples=[["gs1"]]
    )


def start(registry: Registry, caller: Caller, new: NewExport) -> Job:
    outputs.of(registry)
    namespaces = _namespaces(registry, caller, new.namespaces)
    job = Job.create(
        registry.store,
        new_id(),
        caller,
        kind="export",
        file=outputs.filename("export", namespaces, new.format),
        options={"namespaces": namespaces, "format": new.format},
        output=None,
    )
    runner.submit(registry, job, KIND)
    return job


def _namespaces(registry: Registry, caller: Caller, named: list[str]) -> list[str]:
    held = list(filter(registry.schemes.can_hold, registry.schemes.namespaces()))
    if caller.is_root and not (named and set(named) <= set(held)):
        held += [scheme.namespace for scheme in deleted_with_records(registry)]
    for namespace in named:
        caller.require_namespace(namespace)
        if namespace not in held:
            raise UnknownNamespace(namespace)
    if chosen := list(dict.fromkeys(named or filter(caller.covers_namespace, held))):
        return chosen
    # An empty backup must not pass for a good one.
    raise NotFound("There is nothing to export: this key covers no scheme.")
