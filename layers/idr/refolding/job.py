"""The job that saves a scheme whose folding has changed, in steps that are each safe to repeat.

It lists the keys, checks that no two become one, writes their pointers, and saves the scheme. Then
it lists them again, for the records that were made meanwhile. It has no chunks: `plan` does it all.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from idr.domain import Document, Identifier, Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import key_segment
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import InvalidInput, NotFound, PreconditionFailed, Unauthorized, quoted
from idr.jobs import runner
from idr.jobs.job import Job
from idr.refolding import key_shares
from idr.refolding.key_shares import KeyShares
from idr.registry import Registry
from idr.repositories import change_log, json_objects
from idr.services import api_keys, schemes
from idr.services.maintenance import fold_migration

TURN_SECONDS = 60.0  # a worker has 300 for two messages, and a step may take a minute
_REMARKS = 100

# A step takes where it had got to, and returns where to go on from, or nothing once it is done.
_Step = Callable[[str], str | None]


class Change(NamedTuple):
    """An edit of a scheme."""

    etag: str | None  # of the stored scheme, or None if that is deleted
    old: Document
    new: Document


class _SavedAlready(Exception):
    """An earlier try at the job, or another server's, has saved the scheme."""


def change_key(job_id: str) -> str:
    """Return the object key of a job's `Change`."""
    return f"_imports/folding/{job_id}/change.json"


def _plan(registry: Registry, job: Job) -> None:
    """Take the next steps for one turn, and store where they got to."""
    pause = time.monotonic() + TURN_SECONDS
    number, after = job.details.get("reached") or (0, "")
    try:
        if not job.details.get("isSaved"):  # once it is, the rest must be done whoever asked
            api_keys.require_still_valid(registry, job.caller)
        steps = _Refolding(registry, job).steps()
        while number < len(steps):
            after = steps[number](after) or ""
            number += not after
            if time.monotonic() >= pause:
                job.update(reached=[number, after])
                return
    except (InvalidInput, NotFound, PreconditionFailed, Unauthorized) as refusal:
        job.end_early("refused", f"The scheme was not saved. {refusal}")
        return
    job.plan([])


class _Refolding:
    """The steps of one job."""

    def __init__(self, registry: Registry, job: Job) -> None:
        if (stored := json_objects.read(registry.store, change_key(job.id))) is None:
            raise NotFound("The change has expired. Save the scheme again.")
        self._registry, self._job, self._change = registry, job, Change(**stored)
        old = Scheme.from_document(self._change.old)
        self._scheme = schemes.successor(old, self._change.new)
        self._parts = fold_migration.newly_folded(old, self._scheme)

    def steps(self) -> list[_Step]:
        """Return every step, in order."""
        before = [*self._listing("before"), *self._each(self._check), *self._each(self._point)]
        return [*before, self._save, *self._listing("after"), *self._each(self._catch_up)]

    def _listing(self, when: str) -> Iterator[_Step]:
        for part, _ in self._parts:
            for folder in fold_migration.folders(self._scheme, part):
                yield partial(self._shares(part, when).add, folder)

    def _each(self, step: Callable[..., None]) -> Iterator[_Step]:
        for part, field in self._parts:
            yield from (partial(step, part, field, share) for share in range(key_shares.SHARES))

    def _check(self, part: ApplicationIdentifier, field: str, share: int, _: str) -> None:
        self._pointers(part, field, self._shares(part, "before").read(share))

    def _point(self, part: ApplicationIdentifier, field: str, share: int, _: str) -> None:
        pointers = self._pointers(part, field, self._shares(part, "before").read(share))
        fold_migration.put_pointers(self._registry, pointers)

    def _save(self, _: str) -> None:
        def edit(stored: Scheme | None) -> Document:
            new = schemes.view(self._scheme).items()
            # Read after the scheme: an edit that turns folding off again brings the old ETag back.
            if Job.find(self._registry.store, self._job.id).details.get("isSaved"):
                raise _SavedAlready
            if (stored and schemes.etag(stored)) == self._change.etag:
                return self._change.new
            if stored and all(stored.document.get(k) == v for k, v in new if k != "id"):
                return stored.document  # by an earlier try, or by an edit that has all of this one
            raise PreconditionFailed("Someone else changed it first.")

        with suppress(_SavedAlready):
            self._registry.schemes.change(self._scheme.namespace, edit)
            self._job.update(isSaved=True)
            caller, namespace = self._job.caller, self._scheme.namespace
            change_log.add(self._registry.store, caller, "scheme_saved", namespace)

    def _catch_up(self, part: ApplicationIdentifier, field: str, share: int, _: str) -> None:
        """Write the pointers of the records that were made while the job ran.

        It is too late to refuse two that have become one. Each keeps its own URL, and is reported.
        """
        known = set(self._shares(part, "before").read(share))
        listed = self._shares(part, "after").read(share)
        spellings = {folding.canonical(part, i.key): list[Identifier]() for i in {*listed} - known}
        for identifier in listed if spellings else ():
            spellings.get(folding.canonical(part, identifier.key), []).append(identifier)
        for group in spellings.values():
            try:
                fold_migration.put_pointers(self._registry, self._pointers(part, field, group))
            except InvalidInput:
                self._report_twins(group)

    def _report_twins(self, group: list[Identifier]) -> None:
        keys = " and ".join(map(quoted, dict.fromkeys(identifier.key for identifier in group)))
        message = f"{keys} were both registered before folding began. Move one to the other."
        remarks, problem = (
            self._job.document.get("remarks", []),
            self._job.problem("warning", message),
        )
        if problem not in remarks:
            self._job.update(remarks=[*remarks, problem][:_REMARKS])

    def _pointers(
        self, part: ApplicationIdentifier, field: str, stored: list[Identifier]
    ) -> dict[Identifier, str]:
        return fold_migration.needed_pointers(self._registry, part, field, stored)

    def _shares(self, part: ApplicationIdentifier, when: str) -> KeyShares:
        prefix = f"_imports/folding/{self._job.id}/{when}/{key_segment(part.ai)}/"
        return KeyShares(self._registry, part, prefix)


STEPS = runner.Steps(_plan, lambda *_: None)
