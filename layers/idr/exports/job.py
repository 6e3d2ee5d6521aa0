"""Export as a job. A chunk is a range of object keys, and writes one part of the file."""

import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from idr.domain.identifiers.identifier import Identifier, key_segment
from idr.domain.identifiers.scheme import Scheme
from idr.errors import DamagedObject, UnknownNamespace
from idr.exports import formats
from idr.jobs import outputs, runner
from idr.jobs.document import Problem
from idr.jobs.job import Job
from idr.registry import Registry
from idr.services.api_keys import require_still_valid
from idr.services.schemes import deleted_with_records

CHUNK_RECORDS = 5000
# Listing millions of keys outlasts a worker, which may be given two messages for its 300 seconds.
LISTING_SECONDS = 100.0


class _Range(NamedTuple):
    namespace: str
    after: str
    last: str
    records: int  # those within the caller's scope


def _plan(registry: Registry, job: Job) -> None:
    begun = job.details.get("listed") or {"at": 0, "after": "", "ranges": [], "remarks": []}
    ranges = [_Range(*found) for found in begun["ranges"]]
    remarks, pause = list(begun["remarks"]), time.monotonic() + LISTING_SECONDS
    for at, namespace in list(enumerate(job.document["options"]["namespaces"]))[begun["at"] :]:
        try:
            scheme = _scheme(registry, namespace)
        except DamagedObject as damage:
            remarks.append(_left_out(job, damage) | {"namespace": namespace})
            continue
        for found in _ranges(registry, job, scheme, begun["after"] if at == begun["at"] else ""):
            ranges += [found] if found.records else []
            if time.monotonic() >= pause:
                listed = {"at": at, "after": found.last, "ranges": ranges, "remarks": remarks}
                job.update(listed=listed)
                return
    job.plan([found.records for found in ranges], ranges=ranges, remarks=remarks, listed=None)


def _ranges(registry: Registry, job: Job, scheme: Scheme, after: str) -> Iterator[_Range]:
    listed = registry.records.identifiers(key_segment(scheme.namespace) + "/", after)
    caller = job.caller
    while page := list(islice(listed, CHUNK_RECORDS)):
        reached = sum(caller.covers_identifier(scheme, identifier) for _, identifier in page)
        yield _Range(scheme.namespace, after, page[-1][0], reached)
        after = page[-1][0]


def _run(registry: Registry, job: Job, number: int) -> None:
    form = formats.FORMATS[job.document["options"]["format"]]
    counts: Counter[str] = Counter()
    damaged: list[DamagedObject] = []

    identifiers = _in_range(registry, job, _Range(*job.details["ranges"][number]))
    records = formats.read_records(registry, form, identifiers, counts, damaged.append)
    with tempfile.TemporaryFile() as file:
        rows = form.write_part(registry, records, file, damaged.append)
        part = outputs.keep_part(registry, job, file, rows)
    job.count_chunk(number, counts, [_left_out(job, damage) for damage in damaged], part=part)


def _in_range(registry: Registry, job: Job, within: _Range) -> Iterator[Identifier]:
    scheme, caller = _scheme(registry, within.namespace), job.caller
    listed = registry.records.identifiers(key_segment(within.namespace) + "/", within.after)
    ranged = takewhile(lambda item: item[0] <= within.last, listed)
    return (found for _, found in ranged if caller.covers_identifier(scheme, found))


def _finish(registry: Registry, job: Job) -> None:
    """Schemes are read last: one keeps its former editions, so it admits every record before."""
    options = job.document["options"]
    damaged = {remark["namespace"] for remark in job.document["remarks"]}
    schemes = [_scheme(registry, name) for name in options["namespaces"] if name not in damaged]
    formats.FORMATS[options["format"]].finish(registry, job, schemes)


def _scheme(registry: Registry, namespace: str) -> Scheme:
    try:
        return registry.schemes.for_records(namespace)
    except UnknownNamespace:
        for scheme in deleted_with_records(registry):
            if scheme.namespace == namespace:
                return scheme
        raise


def _left_out(job: Job, damage: DamagedObject) -> Problem:
    return job.problem("error", f"Left out: {damage}")


STEPS = runner.Steps(_plan, _run, _finish).guarded(require_still_valid)
