"""Describing, withdrawing and reinstating a record."""

from contextlib import suppress
from functools import partial
from itertools import islice

from idr import clock, limits
from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.editions.candidates import canonical_identifier
from idr.domain.editions.record_locations import storage_locations
from idr.domain.identifiers import url_paths
from idr.domain.identifiers.identifier import split_path
from idr.domain.links import targets
from idr.domain.records import default_link, lifecycle
from idr.errors import Conflict, InvalidInput, NotFound
from idr.models.records import RecordUpdate, Withdrawal
from idr.registry import Registry
from idr.services import moves, record_refs, scopes
from idr.services.moves import Changed
from idr.services.record_refs import RecordRef
from idr.services.resolving import parse, read


def describe(
    registry: Registry, caller: Caller, ref: RecordRef, update: RecordUpdate, if_match: str | None
) -> Record:
    """Change a record's description, or whether it is active."""
    changes = update.model_dump(exclude_none=True)
    scheme, stored = _writable(registry, caller, ref)

    def edit(record: Record) -> Record:
        record_refs.require_current(record, if_match)
        caller.require_for_change(record, edited := record._replace(**changes))
        return edited

    return registry.records.update(scheme, stored.identifier, edit, caller.author).record


def withdraw(
    registry: Registry, caller: Caller, ref: RecordRef, details: Withdrawal, if_match: str | None
) -> Record:
    """Mark a record as withdrawn, with any reason and successor."""
    caller.require("withdraw")
    scheme, stored = _writable(registry, caller, ref)
    successor = _successor(registry, scheme, stored.identifier, (details.successor or "").strip())

    def edit(record: Record) -> Record:
        record_refs.require_current(record, if_match)
        return lifecycle.withdraw(record, details.reason or "", successor, clock.timestamp())

    return registry.records.update(scheme, stored.identifier, edit, caller.author).record


def answering_below(
    registry: Registry, caller: Caller, record: Record
) -> tuple[list[Record], bool]:
    """Return the records of lots and serial numbers that still answer, although this is withdrawn.

    That includes those under its former numbers, and leaves out any that leads to a recall link.
    The second value says that not all were read.
    """
    scheme = registry.schemes.for_records(record.identifier.namespace)
    places = storage_locations(scheme, canonical_identifier(scheme, record.identifier), record.key)
    formers = (k for k in record.moved_from if k.namespace == scheme.namespace)
    places += [
        record.identifier,
        *(k for k in formers if scopes.covers(registry, caller, scheme, k)),
    ]
    folders = {place.object_key.removesuffix(".json") + "/" for place in places}
    listed = (i for folder in sorted(folders) for _, i in registry.records.identifiers(folder))
    below = registry.records.read_all(list(islice(listed, limits.RECORDS_BELOW)))
    in_use = (r for r in below if isinstance(r, Record) and r.active and not r.withdrawn)
    defaults = ((r, default_link.current(r.links, clock.timestamp())) for r in in_use)
    answering = [r for r, default in defaults if default and not default_link.is_recall(default)]
    return answering, next(listed, None) is not None


def reinstate(registry: Registry, caller: Caller, ref: RecordRef, if_match: str | None) -> Changed:
    """Undo a record's withdrawal or move. A move that was interrupted is finished first."""
    caller.require("withdraw")
    scheme, stored = _writable(registry, caller, ref)
    record_refs.check_version(stored, if_match)
    if onward := stored.moving.to if stored.moving else stored.moved_to:
        scopes.require(registry, caller, registry.schemes.for_records(onward.namespace), onward)
    if stored.moving:
        stored, if_match = _finished(registry, caller, scheme, stored), None
        if not stored.moved_to:
            return Changed(stored, [])

    def edit(record: Record) -> Record:
        record_refs.require_current(record, if_match)
        if record.moving or record.moved_to not in (None, onward):
            raise Conflict("Someone else moved this record first.")
        if onward and not record.moved_to:
            return record  # someone else reinstated it first
        return lifecycle.reinstate(record, registry.records.history(record))

    if onward:
        # First, so that a second run finds the source still moved, and finishes the work.
        new_scheme = registry.schemes.for_records(onward.namespace)
        forget = partial(lifecycle.forget_source, source=stored)
        registry.records.update(new_scheme, onward, forget, caller.author)
    record = registry.records.update(scheme, stored.identifier, edit, caller.author).record
    warning = "keeps its copy of the links, since it may be in print by now."
    return Changed(record, [f"{onward.name} {warning}"] if onward else [])


def _finished(registry: Registry, caller: Caller, scheme: Scheme, source: Record) -> Record:
    """Finish the source's move, and return it as moved, or as open if the move was refused."""
    with suppress(Conflict, InvalidInput):
        return moves.finish(registry, caller, scheme, source)
    return registry.records.read(source.identifier)


def _writable(registry: Registry, caller: Caller, ref: RecordRef) -> tuple[Scheme, Record]:
    caller.require_write()
    return record_refs.live_record(registry, caller, ref)


def _successor(registry: Registry, scheme: Scheme, identifier: Identifier, given: str) -> str:
    """Check a successor, and return it as it is stored: another site's URL, or a path of ours.

    A path still works after a change of domain.
    """
    path = given.removeprefix(registry.base) if given.startswith(registry.base + "/") else given
    if not path or "://" in path:
        if path and (problem := targets.url_problem(path)):
            raise InvalidInput.at("successor", problem)
        return path
    try:
        segments = split_path(path) if path[0] == "/" else [scheme.namespace, identifier.ai, path]
        named = parse.parse_path(registry, registry.schemes.find, segments)
        if named.parsed.pattern_faults:
            read.read_levels(registry, named)  # refuses it, unless it is stored already
    except (InvalidInput, NotFound) as error:
        cause = error.faults[0].message if isinstance(error, InvalidInput) else error
        raise InvalidInput.at("successor", f"is neither a URL nor an identifier: {cause}") from None
    theirs = canonical_identifier(named.scheme, named.parsed.identifier)
    if theirs == canonical_identifier(scheme, identifier):
        raise InvalidInput.at("successor", "is the identifier itself")
    return url_paths.permanent_path(named.scheme, named.parsed.identifier)
