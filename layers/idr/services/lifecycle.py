"""Describing, withdrawing, moving and reinstating a record."""

from collections.abc import Iterator
from typing import NamedTuple

from idr import clock, deadline
from idr.domain.access import Caller
from idr.domain.editions.candidates import canonical_identifier
from idr.domain.identifiers import url_paths
from idr.domain.identifiers.identifier import Identifier, parse_qualifier_path, split_path
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import targets
from idr.domain.records import editing, lifecycle
from idr.domain.records.record import Record, unknown_record
from idr.errors import Conflict, Fault, InvalidInput, NotFound, refuse
from idr.models.records import Destination, RecordUpdate, Withdrawal
from idr.registry import Registry
from idr.repositories import json_objects
from idr.services import loops, record_refs, registration
from idr.services.record_refs import RecordRef
from idr.services.resolving import parse, read

_MAX_MOVES = 20


class Changed(NamedTuple):
    record: Record
    warnings: list[str]


class _Overtaken(Exception):
    """The source of a move was written after its links were copied."""


def describe(
    registry: Registry,
    caller: Caller,
    address: RecordRef,
    update: RecordUpdate,
    if_match: str | None,
) -> Record:
    changes = update.model_dump(exclude_none=True)
    scheme, found = _writable(registry, caller, address)

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return record._replace(**changes)

    return registry.records.update(scheme, found.identifier, edit, caller.author).record


def withdraw(
    registry: Registry, caller: Caller, address: RecordRef, about: Withdrawal, if_match: str | None
) -> Record:
    scheme, found = _writable(registry, caller, address)
    successor = _successor(registry, scheme, found.identifier, (about.successor or "").strip())

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return lifecycle.withdraw(record, about.reason or "", successor, clock.timestamp())

    return registry.records.update(scheme, found.identifier, edit, caller.author).record


def move(
    registry: Registry, caller: Caller, address: RecordRef, to: Destination, if_match: str | None
) -> Changed:
    """The destination is written first. A crash then leaves both with the links, until a rerun."""
    scheme, source = _writable(registry, caller, address)
    new_scheme, home = _destination(registry, caller, source.identifier, to)
    if source.moved_to == home:
        return Changed(source, [])
    if source.moved_to:
        raise Conflict(f"It has moved to {source.moved_to.path}. Move that, or reinstate this.")
    record_refs.check_version(source, if_match)
    refuse(_move_faults(registry, scheme, source, new_scheme, home))
    warnings = list(_move_warnings(source, registry.records.read(home)))
    for _ in deadline.attempts():
        _copy(registry, caller, new_scheme, home, source, to.identification_key)
        try:
            moved = _leave(registry, caller, scheme, source, home)
        except _Overtaken:
            source = registry.records.read(source.identifier)
            if source.moved_to == home:
                return Changed(source, warnings)
            if source.moved_to or source.deleted:
                raise Conflict("Someone else moved or deleted this record first.") from None
            continue
        if _is_circular(registry, moved):
            # Another move closed the circle while this one was under way.
            reinstate(registry, caller, address, None)
            raise Conflict(f"{home.path} was moved here meanwhile, so that is a loop.")
        return Changed(moved, warnings)
    raise json_objects.too_many_writers()


def reinstate(
    registry: Registry, caller: Caller, address: RecordRef, if_match: str | None
) -> Changed:
    scheme, found = _writable(registry, caller, address)
    left = found.moved_to
    if left:
        new_scheme = registry.schemes.for_records(left.namespace)
        caller.require_identifier(new_scheme, left)
        record_refs.check_version(found, if_match)
        # First, so that a second run finds the source still moved, and finishes the work.
        registry.records.update(
            new_scheme, left, lambda r: lifecycle.forget_source(r, found), caller.author
        )

    def edit(record: Record) -> Record:
        _require_current(record, if_match)
        return lifecycle.reinstate(record, registry.records.history(record))

    record = registry.records.update(scheme, found.identifier, edit, caller.author).record
    note = left and f"{left.path} keeps its copy of the links, since it may be in print by now."
    return Changed(record, [note] if note else [])


def _writable(registry: Registry, caller: Caller, address: RecordRef) -> tuple[Scheme, Record]:
    caller.require_write()
    return record_refs.live_record(registry, caller, address)


def _require_current(record: Record, if_match: str | None) -> None:
    if not record.exists:
        raise unknown_record(record.identifier)
    record_refs.check_version(record, if_match)


def _successor(registry: Registry, scheme: Scheme, identifier: Identifier, given: str) -> str:
    """Another site's URL, or the path of one of ours, so that it follows a change of domain."""
    path = given.removeprefix(registry.base) if given.startswith(registry.base + "/") else given
    if not path or "://" in path:
        if path and (problem := targets.url_problem(path)):
            raise InvalidInput.at("successor", problem)
        return path
    try:
        segments = split_path(path) if path[0] == "/" else [scheme.namespace, identifier.ai, path]
        located = parse.parse_path(registry, registry.schemes.find, segments)
        if located.parsed.pattern_faults:
            read.read_levels(registry, located)  # refuses it, unless it is stored already
    except (InvalidInput, NotFound) as error:
        cause = error.faults[0].message if isinstance(error, InvalidInput) else error
        raise InvalidInput.at("successor", f"is neither a URL nor an identifier: {cause}") from None
    theirs = canonical_identifier(located.scheme, located.parsed.identifier)
    if theirs == canonical_identifier(scheme, identifier):
        raise InvalidInput.at("successor", "is the identifier itself")
    return url_paths.permanent_path(located.scheme, located.parsed.identifier)


def _destination(
    registry: Registry, caller: Caller, source: Identifier, to: Destination
) -> tuple[Scheme, Identifier]:
    caller.require_namespace(namespace := to.namespace or source.namespace)
    scheme = registry.schemes.get(namespace)
    path = source.qualifier_path if to.qualifier_path is None else to.qualifier_path
    qualifiers = parse_qualifier_path(path)
    # The source may be stored under a code that today's scheme has replaced.
    codes = (ai for ai in scheme.codes(source.ai) if scheme.key_type(ai))
    key_type = to.identification_key_type or next(codes, source.ai)
    claimed = record_refs.write_locations(scheme, key_type, to.identification_key, qualifiers)
    home = record_refs.choose_location(registry, claimed)
    caller.require_identifier(scheme, home)
    return scheme, home


def _move_faults(
    registry: Registry, scheme: Scheme, source: Record, new_scheme: Scheme, home: Identifier
) -> Iterator[Fault]:
    ours = canonical_identifier(scheme, source.identifier)
    if ours in canonical_identifier(new_scheme, home).prefixes():
        yield Fault("identificationKey", "is this identifier or lies under it, so that is a loop")
        return
    is_kin = (home.namespace, home.ai) == (source.identifier.namespace, source.identifier.ai)
    for link in (link for link in source.links if link.active):
        faults = [] if is_kin else list(registration.link_faults(new_scheme, home.ai, link))
        for fault in (*faults, *loops.link_faults(registry, new_scheme, home, link)):
            yield Fault("identificationKey", f"cannot take the link {link.id}: {fault.message}")


def _move_warnings(source: Record, destination: Record) -> Iterator[str]:
    if destination.links and source.identifier not in destination.moved_from:
        yield f"{destination.identifier.path} had links already. Both codes now get its default."
    if any(link.active and "{" in link.target for link in source.links):
        yield "Templates are now filled with the new key."


def _copy(
    registry: Registry, caller: Caller, scheme: Scheme, home: Identifier, source: Record, sent: str
) -> None:
    def edit(record: Record) -> Record:
        record = editing.with_key_spelling(scheme, record, sent)
        return lifecycle.copy_to_destination(record, source, record.key)

    registry.records.update(scheme, home, edit, caller.author)


def _leave(
    registry: Registry, caller: Caller, scheme: Scheme, source: Record, home: Identifier
) -> Record:
    def edit(record: Record) -> Record:
        if record.version != source.version:
            raise _Overtaken
        return lifecycle.mark_moved(record, home)

    return registry.records.update(scheme, source.identifier, edit, caller.author).record


def _is_circular(registry: Registry, moved: Record) -> bool:
    record = moved
    for _ in range(_MAX_MOVES):
        if record.moved_to is None:
            return False
        if record.moved_to == moved.identifier:
            return True
        record = registry.records.read(record.moved_to)
    return False
