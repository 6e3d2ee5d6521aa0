"""Checking a record of a backup that a scoped key imports.

The root key may restore anything. Another key must not get by a file what the API would refuse it,
so whatever differs from the stored record has to pass the API's rules.
"""

from collections.abc import Iterator

from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.links import targets
from idr.domain.records import editing, history
from idr.domain.records.recall import check_size
from idr.errors import Fault, InvalidInput, raise_if_any
from idr.models.base import validate
from idr.models.linked_art import StandaloneIdentifier
from idr.models.links import NewLink
from idr.models.recalls import NewRecall
from idr.models.records import RecordUpdate, Withdrawal
from idr.registry import Registry
from idr.services import redirect_loops, registration, scopes


def checked(
    registry: Registry, caller: Caller, scheme: Scheme, stored: Record, exported: Record
) -> Record:
    """Return the exported record as the caller may restore it, or raise `InvalidInput`."""

    def is_in_scope(identifier: Identifier) -> bool:
        if not caller.covers_namespace(identifier.namespace):
            return False
        other = registry.schemes.find(identifier.namespace)
        return other is not None and scopes.may_cover(registry, caller, other, identifier)

    if exported.moved_to == stored.identifier:
        raise InvalidInput.at("movedTo", "is the record itself, so that is a loop")
    ends = filter(None, (stored.moved_to, exported.moved_to))
    if stored.moved_to != exported.moved_to and not all(map(is_in_scope, ends)):
        raise InvalidInput.at("movedTo", "is outside this key's scope, in the file or in the store")
    _check_details(stored, exported)
    raise_if_any(_link_faults(registry, scheme, stored, exported))
    formers = (k for k in exported.moved_from if k in stored.moved_from or is_in_scope(k))
    return exported._replace(
        moved_from=tuple(formers),
        spelling=stored.spelling,
        key_type=stored.key_type or stored.identifier.ai,
    )


def _check_details(stored: Record, exported: Record) -> None:
    if exported.description != stored.description:
        validate(RecordUpdate, {"description": exported.description})
    if exported.linked_art not in (None, stored.linked_art):
        validate(StandaloneIdentifier, exported.linked_art)
    if exported.withdrawn not in (None, stored.withdrawn):
        successor = validate(Withdrawal, exported.withdrawn).successor or "/"
        if successor[0] != "/" and (problem := targets.url_problem(successor)):
            raise InvalidInput.at("withdrawn.successor", problem)
    if exported.recalls != stored.recalls:
        check_size({r.id: r for r in (*stored.recalls, *exported.recalls)}.values())
    for recall in (recall for recall in exported.recalls if recall not in stored.recalls):
        members = recall.to_document()
        validate(NewRecall, {name: members[name] for name in members.keys() - {"id", "at"}})


def _link_faults(
    registry: Registry, scheme: Scheme, stored: Record, exported: Record
) -> Iterator[Fault]:
    known = {link.id: link for link in stored.links}
    for link in exported.links:
        if link.id not in known or not editing.is_same(link, known[link.id]):
            validate(NewLink, link.to_document())
            yield from registration.link_faults(scheme, stored.identifier.ai, link)
            yield from redirect_loops.link_faults(registry, scheme, stored.identifier, link)
    were = history.predecessors(stored)
    for link_id, states in history.predecessors(exported).items():
        for state in (state for state in states if state not in were.get(link_id, ())):
            earlier = validate(NewLink, {**state, "title": "Earlier"}).to_link()
            if problem := targets.uri_scheme_problem(scheme, earlier.target):
                yield Fault("predecessors", problem)
