"""Export as a job. A chunk is a range of object keys, and writes one part of the file."""

import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from idr.domain import Identifier, Scheme
from idr.domain.identifiers.identifier import key_segment
from idr.errors import DamagedObject, UnknownNamespace
from idr.exports import formats
from idr.jobs import outputs, runner
from idr.jobs.job import Job
from idr.registry import Registry
from idr.services import scopes
from idr.services.api_keys import require_still_valid
from idr.services.schemes import deleted_with_records

CHUNK_RECORDS = 5000
# Listing millions of keys outlasts a worker, which may be given two messages for its 300 seconds.
LISTING_SECONDS = 100.0


class _Range(NamedTuple):
    """One chunk: the object keys of a namespace after `after`, up to and including `last`."""

    namespace: str
    after: str
    last: str
    records: int  # those within the caller's scope


def _plan(registry: Registry, job: Job) -> None:
    """List the object keys and cut them into ranges. If time runs out, save the place so far."""
    so_far = job.details.get("listed") or {"at": 0, "after": "", "ranges": [], "remarks": []}
    ranges = [_Range(*span) for span in so_far["ranges"]]
    problems, pause = list(so_far["remarks"]), time.monotonic() + LISTING_SECONDS
    for at, namespace in list(enumerate(job.document["options"]["namespaces"]))[so_far["at"] :]:
        try:
            scheme = _scheme(registry, namespace)
        except DamagedObject as damage:
            problems.append(formats.left_out(job, damage) | {"namespace": namespace})
            continue
        for span in _ranges(registry, job, scheme, so_far["after"] if at == so_far["at"] else ""):
            ranges += [span] if span.records else []
            if time.monotonic() >= pause:
                listed = {"at": at, "after": span.last, "ranges": ranges, "remarks": problems}
                job.update(listed=listed)
                return
    job.plan([span.records for span in ranges], ranges=ranges, remarks=problems, listed=None)


def _ranges(registry: Registry, job: Job, scheme: Scheme, after: str) -> Iterator[_Range]:
    listed = registry.records.identifiers(key_segment(scheme.namespace) + "/", after)
    caller = job.caller
    while page := list(islice(listed, CHUNK_RECORDS)):
        in_scope = sum(
            scopes.covers(registry, caller, scheme, identifier) for _, identifier in page
        )
        yield _Range(scheme.namespace, after, page[-1][0], in_scope)
        after = page[-1][0]


def _run(registry: Registry, job: Job, number: int) -> None:
    """Write one range's records as a part."""
    form = formats.FORMATS[job.document["options"]["format"]]
    counts: Counter[str] = Counter()
    damaged: list[DamagedObject] = []

    identifiers = _in_range(registry, job, _Range(*job.details["ranges"][number]))
    records = formats.read_records(registry, form, identifiers, counts, damaged.append)
    with tempfile.TemporaryFile() as file:
        rows = form.write_part(registry, records, file, damaged.append)
        part = outputs.keep_part(registry, job, file, rows)
    job.count_chunk(
        number, counts, [formats.left_out(job, damage) for damage in damaged], part=part
    )


def _in_range(registry: Registry, job: Job, within: _Range) -> Iterator[Identifier]:
    scheme, caller = _scheme(registry, within.namespace), job.caller
    listed = registry.records.identifiers(key_segment(within.namespace) + "/", within.after)
    ranged = takewhile(lambda item: item[0] <= within.last, listed)
    return (
        identifier
        for _, identifier in ranged
        if scopes.covers(registry, caller, scheme, identifier)
    )


def _finish(registry: Registry, job: Job) -> None:
    """Join the parts into the file.

    Schemes are read last: each keeps its former editions, so it admits every record read before.
    """
    options = job.document["options"]
    damaged = {problem.get("namespace") for problem in job.document["remarks"]}
    schemes = [_scheme(registry, name) for name in options["namespaces"] if name not in damaged]
    form = formats.FORMATS[options["format"]]
    job.update(warnings=form.warnings(job.document["counts"], schemes))
    form.finish(registry, job, schemes)


def _scheme(registry: Registry, namespace: str) -> Scheme:
    """Return a namespace's scheme, even if it was deleted and only its records remain."""
    try:
        return registry.schemes.for_records(namespace)
    except UnknownNamespace:
        for scheme in deleted_with_records(registry):
            if scheme.namespace == namespace:
                return scheme
        raise


STEPS = runner.Steps(_plan, _run, _finish).guarded(require_still_valid)
