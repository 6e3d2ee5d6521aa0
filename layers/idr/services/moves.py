"""Moving a record to another identifier, in three writes.

1. The source is closed. Scans are served as before, and any other write to it is refused.
2. Its links are copied to the destination.
3. The source is emptied, and points at the destination.

The second and third carry the `writeId` that the first stored, so each happens once, however often
the request is sent.
"""

import os
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from idr import clock, deadline
from idr.domain import Caller, Identifier, Link, Record, Scheme
from idr.domain.editions.candidates import canonical_identifier
from idr.domain.identifiers.identifier import parse_qualifier_path
from idr.domain.records import editing, lifecycle, merging
from idr.domain.records.history_entry import Author
from idr.domain.records.record import Moving
from idr.errors import Conflict, Fault, Forbidden, InvalidInput, raise_if_any
from idr.models.records import Destination
from idr.registry import Registry
from idr.repositories import json_objects
from idr.services import record_refs, redirect_loops, registration, scopes
from idr.services.effects import codes
from idr.services.effects.comparison import Trial
from idr.services.effects.scanner import LOOP, Scanner
from idr.services.effects.watch import Watch
from idr.services.record_refs import RecordRef

_LOTS_TRIED = 100


class Changed(NamedTuple):
    """A record after a change, with warnings for whoever made it."""

    record: Record
    warnings: list[str]


def move(
    registry: Registry, caller: Caller, ref: RecordRef, to: Destination, if_match: str | None
) -> Changed:
    """Give a record's links to another identifier, and make its own code lead there."""
    caller.require("move")
    for _ in deadline.attempts():
        scheme, source = record_refs.live_record(registry, caller, ref)
        destination = _destination(registry, caller, source.identifier, to)
        if source.moved_to == destination:
            return Changed(source, [])
        if source.moved_to:
            raise Conflict(f"It has moved to {source.moved_to.name}. Move that, or reinstate this.")
        if source.moving and source.moving.to != destination:
            raise editing.being_moved(source)
        record_refs.check_version(source, if_match)
        warnings = list(_warnings(source, registry.records.read(destination)))
        warnings += _recall_warnings(registry, scheme, source, destination)
        if source.moving:
            _rehearse_the_rest(registry, caller, scheme, source, source.moving)
        else:
            moving = Moving(destination, to.identification_key, os.urandom(8).hex())
            raise_if_any(_faults(registry, scheme, source, destination))
            _rehearse(registry, caller, scheme, source, moving)
            source = registry.records.set_moving(scheme, source, moving)
        if source.moving and source.moving.to == destination:
            return Changed(finish(registry, caller, scheme, source), warnings)
    raise json_objects.too_many_writers()


def finish(registry: Registry, caller: Caller, scheme: Scheme, source: Record) -> Record:
    """Make the last two writes of a move. If the destination refuses, open the source again."""
    moving = source.moving
    assert moving
    author: Author = {"writeId": moving.write_id, **caller.author}
    new_scheme = registry.schemes.for_records(moving.to.namespace)

    def leads_to_source(link: Link) -> bool:
        return any(redirect_loops.link_faults(registry, scheme, source.identifier, link))

    def copy(record: Record) -> Record:
        record = editing.with_key_spelling(new_scheme, record, moving.key)
        now = clock.timestamp()
        return merging.copy_to_destination(record, source, record.key, now, leads_to_source)

    def point_onward(record: Record) -> Record:
        if record.moving != moving:
            raise Conflict("Someone else ended this move first.")
        return lifecycle.mark_moved(record, moving.to)

    try:
        registry.records.update(new_scheme, moving.to, copy, author, is_exact=True)
    except (Conflict, Forbidden, InvalidInput):
        registry.records.set_moving(scheme, source, None)
        raise
    return registry.records.update(scheme, source.identifier, point_onward, author).record


def _destination(
    registry: Registry, caller: Caller, source: Identifier, to: Destination
) -> Identifier:
    """Return the identifier that a move leads to, within the caller's scope."""
    caller.require_namespace(namespace := to.namespace or source.namespace)
    scheme = registry.schemes.get(namespace)
    path = source.qualifier_path if to.qualifier_path is None else to.qualifier_path
    qualifiers = parse_qualifier_path(path)
    # The source may be stored under a code that today's scheme has replaced.
    codes = (ai for ai in scheme.codes(source.ai) if scheme.key_type(ai))
    key_type = to.identification_key_type or next(codes, source.ai)
    locations = record_refs.write_locations(scheme, key_type, to.identification_key, qualifiers)
    destination = record_refs.choose_location(registry, locations)
    scopes.require(registry, caller, scheme, destination, to.identification_key)
    return destination


def _rehearse(
    registry: Registry, caller: Caller, scheme: Scheme, source: Record, moving: Moving
) -> None:
    """Make the move in memory. Refuse it if an old code would loop, stop or lose its recall."""
    watch = Watch(registry, is_dry_run=True)
    closed = watch.registry.records.set_moving(scheme, source, moving)
    if closed.moving != moving:
        return  # it has just changed, which the real write will find too
    finish(watch.registry, caller, scheme, closed)
    # A lot that has a record under the new number is now reached by the old code too.
    below = registry.records.identifiers(moving.to.object_key.removesuffix(".json") + "/")
    depth, own = len(moving.to.qualifiers), codes.own(source)
    lots = [
        own._replace(qualifiers=own.qualifiers + k.qualifiers[depth:])
        for _, k in islice(below, _LOTS_TRIED)
    ]
    for trial in watch.comparison(source.identifier, lots).trials:
        if harm := _harm(trial):
            when = trial.moment and f" from {trial.moment}"
            raise Conflict(f"After that move, {codes.path(scheme, trial.code)} would {harm}{when}.")


def _harm(trial: Trial) -> str:
    if trial.after.dead_end == LOOP:
        return "go round in a loop"
    if trial.is_stopped:
        return "stop answering"
    return "no longer lead to its recall notice" if trial.loses_a_recall else ""


def _rehearse_the_rest(
    registry: Registry, caller: Caller, scheme: Scheme, source: Record, moving: Moving
) -> None:
    """Check a move that was interrupted. If it may not be finished, open the source again."""
    try:
        _rehearse(registry, caller, scheme, source, moving)
    except (Conflict, InvalidInput) as refusal:
        if registry.records.set_moving(scheme, source, None).moved_to:
            return  # another request has just finished it
        raise Conflict(f"{refusal} The move is cancelled, and can be sent again.") from None


def _faults(registry: Registry, scheme: Scheme, source: Record, new: Identifier) -> Iterator[Fault]:
    new_scheme = registry.schemes.get(new.namespace)
    ours = canonical_identifier(scheme, source.identifier)
    if ours in canonical_identifier(new_scheme, new).prefixes():
        yield Fault("identificationKey", "is this identifier or lies under it, so that is a loop")
        return
    is_same_type = (new.namespace, new.ai) == (source.identifier.namespace, source.identifier.ai)
    for link in (link for link in source.links if link.active):
        faults = [] if is_same_type else list(registration.link_faults(new_scheme, new.ai, link))
        for fault in (*faults, *redirect_loops.link_faults(registry, new_scheme, new, link)):
            yield Fault("identificationKey", f"cannot take the link {link.id}: {fault.message}")


def _recall_warnings(
    registry: Registry, scheme: Scheme, source: Record, to: Identifier
) -> list[str]:
    """Warn if a lot leaves a product whose recall names it, since the recall stays behind."""
    if not source.identifier.qualifiers:
        return []
    lookup = Scanner(registry, {}).look_up(scheme, source.identifier)
    certain = [match.recall for match in lookup.recalls if match.is_certain] if lookup else []
    return [
        f"The recall of {recall.subject} goes on reaching {source.identifier.name}. "
        f"Check that one reaches {to.name} too."
        for recall in certain
        if recall not in source.recalls
    ]


def _warnings(source: Record, destination: Record) -> Iterator[str]:
    name = destination.identifier.name
    if destination.exists and source.identifier not in destination.moved_from:
        if destination.links and not destination.active and source.active:
            yield f"{name} was inactive. It is now active, and the links that it had are retired."
        elif destination.links:
            yield f"{name} had links already, so the two are merged. Both codes get one default."
        if source.withdrawn:
            yield f"The withdrawal of {source.identifier.name} ends, as {name} is in use."
    if any(link.active and "{" in link.target for link in source.links):
        yield "Templates are now filled with the new key."
