"""Labels as a job. Chunks read the records, and the last step draws them all into one file."""

import io
import json
from collections import Counter
from functools import cache
from typing import IO, Any

from idr.domain import Identifier, Record, brands, documents
from idr.domain.identifiers.identifier import parse_qualifier_path
from idr.domain.identifiers.url_paths import permanent_path
from idr.errors import DamagedObject, NotFound
from idr.jobs import outputs, outputs_interface, runner
from idr.jobs.job import Job
from idr.labels import listed_codes, paper_sizes, printed_urls, selection
from idr.labels.label import Label, as_registered
from idr.labels.style import Style
from idr.registry import Registry
from idr.search.entries import sort_key
from idr.services.api_keys import require_still_valid
from idr.stores.read_once import ReadOnceStore

CHUNK_RECORDS = 1000

_MAX_WARNINGS = 200
_NAMED_IF_SKIPPED = ("inactive", "recalled")  # the others are gone for good
_NO_MATCH = "No record matches. One that is out of use, or recalled, gets a label only if named."


def _plan(registry: Registry, job: Job) -> None:
    """List the records that get labels, and save their object keys in a page for each chunk."""
    if _is_listed(job):
        job.plan([job.details["count"]])
        return
    identifiers = selection.identifiers(registry, job.caller, job.document["options"])
    if not identifiers:
        raise NotFound(_NO_MATCH)
    keys = [identifier.object_key for identifier in identifiers]
    pages = [keys[start : start + CHUNK_RECORDS] for start in range(0, len(keys), CHUNK_RECORDS)]
    job.plan(list(map(len, pages)), pages=[_save_part(registry, job, page) for page in pages])


def _run_chunk(registry: Registry, job: Job, number: int) -> None:
    """Read one page's records, and save the text of their labels."""
    if _is_listed(job):
        _run_listed(registry, job)
        return
    options = job.document["options"]
    keys = _load_part(registry, outputs_interface.Part(*job.details["pages"][number]))
    records = registry.records.read_all(list(filter(None, map(Identifier.from_object_key, keys))))
    damaged = [item for item in records if isinstance(item, DamagedObject)]
    readable = [item for item in records if isinstance(item, Record)]
    states = selection.end_states(registry, registry.schemes.get(options["namespace"]), readable)
    problems = [job.problem("error", f"Left out: {damage}") for damage in damaged]
    wanted = []
    for record, state in zip(readable, states, strict=True):
        is_wanted = selection.is_wanted(record, options, state)
        wanted += [record] * is_wanted
        said = selection.said(record.identifier.name, state)
        if state and options["identificationKey"]:
            problems.append(job.problem("warning", said))
        elif state in _NAMED_IF_SKIPPED and not is_wanted:
            problems.append(job.problem("warning", f"Skipped: {said}"))
    skipped = len(records) - len(wanted) - len(damaged)
    counts = Counter(included=len(wanted), refused=len(damaged), skipped=skipped)
    part = _save_part(registry, job, _labels(registry, job, wanted))
    job.count_chunk(number, counts, problems, part=part)


def _is_listed(job: Job) -> bool:
    """Return True if the job's codes are those of a list or a run, which have their own order."""
    return "count" in job.details


def _run_listed(registry: Registry, job: Job) -> None:
    """Save the text of all the labels of a list or a run, as one chunk."""
    options, base = job.document["options"], job.details["base"]
    if options["run"]:
        labels, warnings = listed_codes.of_run(registry, job.caller, options, base)
    else:
        paths = job.details["paths"]
        labels, warnings = listed_codes.of_paths(registry, options["namespace"], base, paths)
    problems = [job.problem("warning", warning) for warning in warnings]
    part = _save_part(registry, job, list(map(list, labels)))
    job.count_chunk(0, {"included": len(labels)}, problems, part=part)


def _labels(registry: Registry, job: Job, records: list[Record]) -> list[list[Any]]:
    """Return each record's `Label` as a list, to be saved as JSON."""
    options, schemes = job.document["options"], cache(registry.schemes.find)
    scheme = registry.schemes.get(options["namespace"])

    def url(record: Record) -> str:
        path = permanent_path(scheme, as_registered(record))
        if options["short"]:
            path = printed_urls.short_or_long(registry, schemes, path, is_short=True)
        return brands.root(job.details["base"], scheme, record.identifier) + path

    once = registry.with_store(ReadOnceStore(registry.store))
    names = once.store.map(
        lambda r: selection.product_name(once, scheme, as_registered(r)), records
    )
    labels = (Label.for_record(scheme, record, url(record)) for record in records)
    return [list(label._replace(product=name)) for label, name in zip(labels, names, strict=True)]


def _finish(registry: Registry, job: Job) -> None:
    """Draw every chunk's labels into the job's file."""
    labels = [Label(*row) for part in outputs.parts(job) for row in _load_part(registry, part)]
    if not labels:
        raise NotFound(_NO_MATCH)
    if not _is_listed(job):
        labels.sort(key=_by_number)
    with outputs.open_output(registry, job) as out:
        warnings = _draw(out, labels, job)
        if more := len(warnings[_MAX_WARNINGS:]):
            warnings[_MAX_WARNINGS:] = [f"{more:,} more labels have such characters."]
        job.update(remarks=[job.problem("warning", warning) for warning in warnings])


def _by_number(label: Label) -> str:
    qualifiers = tuple(parse_qualifier_path(label.qualifier_path))
    return sort_key(Identifier("", label.key_type, label.key, qualifiers))


def _draw(out: IO[bytes], labels: list[Label], job: Job) -> list[str]:
    """Write the labels as a PDF or a ZIP, and return any warnings.

    The libraries that draw are imported here, because they are slow and only a worker needs them.
    """
    options = job.document["options"]
    style = Style.from_options(options)
    if options["format"] != "pdf":
        from idr.labels import zip_archive

        zip_archive.write(out, labels, style, options["format"])
        return []
    from idr.labels import pdf_sheets

    # A job that an earlier release started has none of the members that are read with `get`.
    own, start_at = options.get("labelSize"), options.get("startAt", 1)
    stock = paper_sizes.label_sizes(options["paper"], options["perSheet"])
    sizes = paper_sizes.own_size(own) if own else stock
    layout = pdf_sheets.Layout(sizes, options["copies"], options["outlines"], start_at)
    style = style._replace(module_size=None) if job.details.get("suitsLabel") else style
    return pdf_sheets.write(out, labels, style, layout, f"Labels: {options['namespace']}")


def _save_part(registry: Registry, job: Job, items: list[Any]) -> outputs_interface.Part:
    return outputs.keep_part(registry, job, io.BytesIO(documents.dump(items)), len(items))


def _load_part(registry: Registry, part: outputs_interface.Part) -> Any:
    with outputs.open_part(registry, part) as file:
        return json.load(file)


STEPS = runner.Steps(_plan, _run_chunk, _finish).guarded(require_still_valid)
