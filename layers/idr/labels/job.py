"""Labels as a job. Chunks read the records, and the last step draws them all into one file."""

import io
import json
from collections import Counter
from functools import cache
from typing import IO, Any

from idr.domain import documents
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.url_paths import permanent_path
from idr.domain.records.record import Record
from idr.errors import DamagedObject, NotFound
from idr.jobs import output_files, outputs, runner
from idr.jobs.job import Job
from idr.labels import paper_sizes, printed_urls, selection
from idr.labels.label import Label, as_registered
from idr.labels.style import Style
from idr.registry import Registry
from idr.services.api_keys import require_still_valid

CHUNK_RECORDS = 1000

_MAX_WARNINGS = 200
_NOTHING = "No record matches. Deleted, moved and withdrawn ones get a label only if named."


def _plan(registry: Registry, job: Job) -> None:
    found = selection.identifiers(registry, job.caller, job.document["options"])
    if not found:
        raise NotFound(_NOTHING)
    keys = [identifier.object_key for identifier in found]
    pages = [keys[start : start + CHUNK_RECORDS] for start in range(0, len(keys), CHUNK_RECORDS)]
    job.plan(list(map(len, pages)), pages=[_keep(registry, job, page) for page in pages])


def _run(registry: Registry, job: Job, number: int) -> None:
    options = job.document["options"]
    keys = _load(registry, output_files.Part(*job.details["pages"][number]))
    read = registry.records.read_all(list(filter(None, map(Identifier.from_object_key, keys))))
    damaged = [found for found in read if isinstance(found, DamagedObject)]
    wanted = [r for r in read if isinstance(r, Record) and selection.is_wanted(r, options)]
    problems = [job.problem("error", f"Left out: {damage}") for damage in damaged]
    problems += [
        job.problem("warning", f"{record.identifier.path} has been {end}.")
        for record in wanted
        if options["identificationKey"] and (end := selection.end_of(record))
    ]
    skipped = len(read) - len(wanted) - len(damaged)
    counts = Counter(included=len(wanted), refused=len(damaged), skipped=skipped)
    part = _keep(registry, job, _labels(registry, job, wanted))
    job.count_chunk(number, counts, problems, part=part)


def _labels(registry: Registry, job: Job, records: list[Record]) -> list[list[Any]]:
    options, schemes = job.document["options"], cache(registry.schemes.find)
    scheme = registry.schemes.get(options["namespace"])

    def url(record: Record) -> str:
        path = permanent_path(scheme, as_registered(record))
        if options["short"]:
            path = printed_urls.in_form(registry, schemes, path, is_short=True)
        return f"{job.details['base']}{path}"

    return [list(Label.of(scheme, record, url(record))) for record in records]


def _finish(registry: Registry, job: Job) -> None:
    labels = [Label(*row) for part in outputs.parts(job) for row in _load(registry, part)]
    if not labels:
        raise NotFound(_NOTHING)
    with outputs.finishing(registry, job) as out:
        warnings = _draw(out, labels, job)
        if more := len(warnings[_MAX_WARNINGS:]):
            warnings[_MAX_WARNINGS:] = [f"{more:,} more labels have such characters."]
        job.update(remarks=[job.problem("warning", warning) for warning in warnings])


def _draw(out: IO[bytes], labels: list[Label], job: Job) -> list[str]:
    """The libraries that draw are slow to import, and only a worker needs them."""
    options = job.document["options"]
    if options["format"] != "pdf":
        from idr.labels import zip_archive

        zip_archive.write(out, labels, Style.of(options), options["format"])
        return []
    from idr.labels import pdf_sheets

    stocks = paper_sizes.of(options["paper"], options["perSheet"])
    layout = pdf_sheets.Layout(stocks, options["copies"], options["outlines"])
    return pdf_sheets.write(
        out, labels, Style.of(options), layout, f"Labels: {options['namespace']}"
    )


def _keep(registry: Registry, job: Job, items: list[Any]) -> output_files.Part:
    return outputs.keep_part(registry, job, io.BytesIO(documents.dump(items)), len(items))


def _load(registry: Registry, part: output_files.Part) -> Any:
    with outputs.opened(registry, part) as file:
        return json.load(file)


STEPS = runner.Steps(_plan, _run, _finish).guarded(require_still_valid)
