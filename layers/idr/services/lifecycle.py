"""Describing, withdrawing, moving and reinstating a record."""

from collections.abc import Iterator
from typing import NamedTuple

from idr import clock, deadline
from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.editions.candidates import canonical_identifier
from idr.domain.identifiers import url_paths
from idr.domain.identifiers.identifier import parse_qualifier_path, split_path
from idr.domain.links import targets
from idr.domain.records import editing, lifecycle
from idr.domain.records.record import unknown_record
from idr.errors import Conflict, Fault, InvalidInput, NotFound, raise_if_any
from idr.models.records import Destination, RecordUpdate, Withdrawal
from idr.registry import Registry
from idr.repositories import json_objects
from idr.services import record_refs, redirect_loops, registration
from idr.services.record_refs import RecordRef
from idr.services.resolving import parse, read

_MAX_MOVES = 20


class Changed(NamedTuple):
    """A record after a change, with warnings for whoever made it."""

    record: Record
    warnings: list[str]


class _SourceChanged(Exception):
    """The source of a move was written after its links were copied."""


def describe(
    registry: Registry, caller: Caller, ref: RecordRef, update: RecordUpdate, if_match: str | None
) -> Record:
    """Change a record's description, or whether it is active."""
    changes = update.model_dump(exclude_none=True)
    scheme, stored = _writable(registry, caller, ref)

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return record._replace(**changes)

    return registry.records.update(scheme, stored.identifier, edit, caller.author).record


def withdraw(
    registry: Registry, caller: Caller, ref: RecordRef, details: Withdrawal, if_match: str | None
) -> Record:
    """Mark a record as withdrawn, with any reason and successor."""
    scheme, stored = _writable(registry, caller, ref)
    successor = _successor(registry, scheme, stored.identifier, (details.successor or "").strip())

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return lifecycle.withdraw(record, details.reason or "", successor, clock.timestamp())

    return registry.records.update(scheme, stored.identifier, edit, caller.author).record


def move(
    registry: Registry, caller: Caller, ref: RecordRef, to: Destination, if_match: str | None
) -> Changed:
    """Copy a record's links to another identifier, and make its own code lead there.

    The destination is written first. A crash then leaves both with the links, until a rerun.
    """
    scheme, source = _writable(registry, caller, ref)
    new_scheme, destination = _destination(registry, caller, source.identifier, to)
    if source.moved_to == destination:
        return Changed(source, [])
    if source.moved_to:
        raise Conflict(f"It has moved to {source.moved_to.path}. Move that, or reinstate this.")
    record_refs.check_version(source, if_match)
    raise_if_any(_move_faults(registry, scheme, source, new_scheme, destination))
    warnings = list(_move_warnings(source, registry.records.read(destination)))
    for _ in deadline.attempts():
        _copy_links(registry, caller, new_scheme, destination, source, to.identification_key)
        try:
            moved = _mark_moved(registry, caller, scheme, source, destination)
        except _SourceChanged:
            source = registry.records.read(source.identifier)
            if source.moved_to == destination:
                return Changed(source, warnings)
            if source.moved_to or source.deleted:
                raise Conflict("Someone else moved or deleted this record first.") from None
            continue
        if _is_circular(registry, moved):
            # Another move closed the circle while this one was under way.
            reinstate(registry, caller, ref, None)
            raise Conflict(f"{destination.path} was moved here meanwhile, so that is a loop.")
        return Changed(moved, warnings)
    raise json_objects.too_many_writers()


def reinstate(registry: Registry, caller: Caller, ref: RecordRef, if_match: str | None) -> Changed:
    """Undo a record's withdrawal or move."""
    scheme, stored = _writable(registry, caller, ref)
    if moved_to := stored.moved_to:
        new_scheme = registry.schemes.for_records(moved_to.namespace)
        caller.require_identifier(new_scheme, moved_to)
        record_refs.check_version(stored, if_match)
        # First, so that a second run finds the source still moved, and finishes the work.
        registry.records.update(
            new_scheme, moved_to, lambda r: lifecycle.forget_source(r, stored), caller.author
        )

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return lifecycle.reinstate(record, registry.records.history(record))

    record = registry.records.update(scheme, stored.identifier, edit, caller.author).record
    warning = "keeps its copy of the links, since it may be in print by now."
    return Changed(record, [f"{moved_to.path} {warning}"] if moved_to else [])


def _writable(registry: Registry, caller: Caller, ref: RecordRef) -> tuple[Scheme, Record]:
    caller.require_write()
    return record_refs.live_record(registry, caller, ref)


def _require_current(record: Record, if_match: str | None) -> None:
    """Raise if the record has been deleted, or is not the version that `If-Match` names."""
    if not record.exists:
        raise unknown_record(record.identifier)
    record_refs.check_version(record, if_match)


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


def _destination(
    registry: Registry, caller: Caller, source: Identifier, to: Destination
) -> tuple[Scheme, Identifier]:
    """Return the scheme and the identifier that a move leads to, within the caller's scope."""
    caller.require_namespace(namespace := to.namespace or source.namespace)
    scheme = registry.schemes.get(namespace)
    path = source.qualifier_path if to.qualifier_path is None else to.qualifier_path
    qualifiers = parse_qualifier_path(path)
    # The source may be stored under a code that today's scheme has replaced.
    codes = (ai for ai in scheme.codes(source.ai) if scheme.key_type(ai))
    key_type = to.identification_key_type or next(codes, source.ai)
    locations = record_refs.write_locations(scheme, key_type, to.identification_key, qualifiers)
    destination = record_refs.choose_location(registry, locations)
    caller.require_identifier(scheme, destination)
    return scheme, destination


def _move_faults(
    registry: Registry, scheme: Scheme, source: Record, new_scheme: Scheme, new: Identifier
) -> Iterator[Fault]:
    ours = canonical_identifier(scheme, source.identifier)
    if ours in canonical_identifier(new_scheme, new).prefixes():
        yield Fault("identificationKey", "is this identifier or lies under it, so that is a loop")
        return
    is_same_type = (new.namespace, new.ai) == (source.identifier.namespace, source.identifier.ai)
    for link in (link for link in source.links if link.active):
        faults = [] if is_same_type else list(registration.link_faults(new_scheme, new.ai, link))
        for fault in (*faults, *redirect_loops.link_faults(registry, new_scheme, new, link)):
            yield Fault("identificationKey", f"cannot take the link {link.id}: {fault.message}")


def _move_warnings(source: Record, destination: Record) -> Iterator[str]:
    if destination.links and source.identifier not in destination.moved_from:
        yield f"{destination.identifier.path} had links already. Both codes now get its default."
    if any(link.active and "{" in link.target for link in source.links):
        yield "Templates are now filled with the new key."


def _copy_links(
    registry: Registry, caller: Caller, scheme: Scheme, new: Identifier, source: Record, key: str
) -> None:
    def edit(record: Record) -> Record:
        record = editing.with_key_spelling(scheme, record, key)
        return lifecycle.copy_to_destination(record, source, record.key)

    registry.records.update(scheme, new, edit, caller.author)


def _mark_moved(
    registry: Registry, caller: Caller, scheme: Scheme, source: Record, new: Identifier
) -> Record:
    """Point the source at its new identifier, unless it has changed since it was copied."""

    def edit(record: Record) -> Record:
        if record.version != source.version:
            raise _SourceChanged
        return lifecycle.mark_moved(record, new)

    return registry.records.update(scheme, source.identifier, edit, caller.author).record


def _is_circular(registry: Registry, moved: Record) -> bool:
    """Return True if following moves from this record leads back to it."""
    record = moved
    for _ in range(_MAX_MOVES):
        if record.moved_to is None:
            return False
        if record.moved_to == moved.identifier:
            return True
        record = registry.records.read(record.moved_to)
    return False
