"""Makes production runs, lists a product's, and starts the job that writes one's file."""

import heapq
import os
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath

from idr import clock
from idr.domain import Caller, Document, Identifier, Record, Scheme
from idr.domain.runs import run as run_ids
from idr.domain.runs import serials
from idr.domain.runs.run import Run
from idr.errors import InvalidInput
from idr.jobs import outputs, runner
from idr.jobs import service as jobs
from idr.jobs.job import Job, new_id
from idr.labels import printed_urls
from idr.registry import Registry
from idr.repositories import runs
from idr.runs import new_codes
from idr.runs.job import STEPS
from idr.runs.models import NewRun
from idr.services import record_refs, run_refs, scopes
from idr.services.idempotency import Progress
from idr.services.record_refs import RecordRef


def start(
    registry: Registry,
    caller: Caller,
    ref: RecordRef,
    new: NewRun,
    idempotency_key: str | None = None,
) -> Document:
    """Store a new run, and return the report of the job that writes its file.

    That job has the run's id. The same `idempotency_key` gets the same run.
    """
    caller.require_write()
    scheme, product = record_refs.stored_record(registry, caller, _of_a_product(ref))
    outputs.place_for(registry)
    request = ["run", product.identifier.object_key, new.model_dump()]
    progress = Progress(registry.store, caller, idempotency_key, request)
    if "run" not in progress.document:
        progress.settle(run=_new_run(registry, caller, scheme, product, new).to_document())
    run = Run.from_document(progress.document["run"])
    runs.add(registry.store, run)
    report = _start_file(registry, caller, scheme, run, run.id)
    if report["status"] in ("failed", "expired"):  # it is a repeat, whose first file is lost
        return _start_file(registry, caller, scheme, run, new_id())
    return report


def fetch_again(registry: Registry, caller: Caller, run_id: str) -> Document:
    """Start a job that writes a stored run's file, and return its report."""
    scheme, run = run_refs.stored_run(registry, caller, run_id)
    outputs.place_for(registry)
    return _start_file(registry, caller, scheme, run, new_id())


def page(registry: Registry, caller: Caller, ref: RecordRef, cursor: str, limit: int) -> Document:
    """Return a page of a product's runs, newest first, with those of its former numbers."""
    if cursor and not run_ids.is_id(cursor):
        raise InvalidInput.at("cursor", "is not one that a listing gave")
    scheme, record = record_refs.stored_record(registry, caller, _of_a_product(ref))
    formers = (k for k in record.moved_from if k.namespace == scheme.namespace)
    products = {
        record.identifier,
        *(k for k in formers if scopes.covers(registry, caller, scheme, k)),
    }
    listings = (_ids(registry, product, cursor) for product in products)
    ids = list(islice(heapq.merge(*listings, key=run_ids.age), limit + 1))
    found = registry.store.map(
        lambda i: runs.find(registry.store, scheme.namespace, i), ids[:limit]
    )
    listed = [_view(run) for run in found if run and run.product in products]
    return {"runs": listed, "nextCursor": ids[limit - 1] if ids[limit:] else None}


def _of_a_product(ref: RecordRef) -> RecordRef:
    if ref.qualifier_path not in ("", "/"):
        raise InvalidInput.at("qualifierPath", "must be left out, since a run is of a product")
    return ref


def _new_run(
    registry: Registry, caller: Caller, scheme: Scheme, product: Record, new: NewRun
) -> Run:
    record_refs.require_current(product, None)
    new_codes.check_product(product)
    lot, serial_ai = new_codes.qualifiers(scheme, product, new.lot)
    key_type = new_codes.key_type(scheme, product, (*lot, (serial_ai, "1")))
    attributes, secret = new_codes.attributes(scheme, new), os.urandom(16).hex()

    def made_at(milliseconds: int) -> Run:
        return Run(
            id=run_ids.new_id(product.identifier, milliseconds, os.urandom(3).hex()),
            product=product.identifier,
            key_type=key_type,
            key=product.key,
            lot=lot,
            serial_ai=serial_ai,
            size=new.count,
            order=new.serials,
            seed=secret if new.serials == "random" else serials.sequential_seed(milliseconds),
            attributes=attributes,
            created_at=clock.timestamp(),
            by=dict(caller.author["by"]),
        )

    new_codes.check(scheme, made_at(time.time_ns() // 1_000_000))  # before anything is written
    return made_at(runs.take_millisecond(registry.store))


def _start_file(
    registry: Registry, caller: Caller, scheme: Scheme, run: Run, job_id: str
) -> Document:
    name = " ".join([run.key, *(value for _, value in run.lot)])
    job = Job.create(
        registry.store,
        job_id,
        caller,
        kind="run",
        file=outputs.filename("run", [name], "csv"),
        options=_view(run),
        run=run.id,
        base=registry.base,
        warnings=printed_urls.warnings(registry.base) + run_refs.warnings(registry, scheme, run),
        output=None,
    )
    if job.summary()["status"] in ("waiting", "running"):
        runner.submit(registry, job, STEPS)
    return jobs.report(registry, caller, job.id)


def _ids(registry: Registry, product: Identifier, cursor: str) -> Iterator[str]:
    start = run_ids.id_start(product)
    after = start + run_ids.age(cursor) if cursor else ""
    keys = runs.object_keys(registry.store, product.namespace, start, after)
    return (PurePosixPath(key).stem for key in keys)


def _view(run: Run) -> Document:
    """Return a run as the API shows it, which is without its seed."""
    hidden = ("formatVersion", "product", "qualifierPath", "serialQualifier", "seed")
    shown = {name: value for name, value in run.to_document().items() if name not in hidden}
    ends = {"firstSerial": run.serial(1), "lastSerial": run.serial(run.size)}
    return shown | {"lot": "".join(value for _, value in run.lot), **ends}
