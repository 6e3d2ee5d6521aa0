"""Restoring what a backup says was issued. Nothing here ever goes back, in any mode or undo."""

from collections.abc import Callable

from idr.domain import Caller, Document, Identifier, Scheme
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.identifiers import parsing
from idr.domain.runs.run import Run
from idr.errors import DamagedObject, Forbidden, InvalidInput, NotFound, raise_if_any
from idr.imports.rows import Outcome, Row, issued_document
from idr.registry import Registry
from idr.repositories import counters, runs
from idr.repositories.counters import Counter
from idr.services import scopes

_Schemes = Callable[[Identifier], Scheme]


def restore(registry: Registry, caller: Caller, schemes: _Schemes, row: Row) -> Row:
    """Restore a counter or a run, and return its row with the outcome."""
    put_back = _restore_run if "issuedRun" in row.data else _restore_counter
    try:
        return row.with_outcome(put_back(registry, caller, schemes, issued_document(row)))
    except InvalidInput as error:
        return row.refused_for(error)
    except (ValueError, DamagedObject, Forbidden, NotFound) as error:
        return row.with_outcome("refused", (next(iter(row.data)), str(error)))


def _restore_counter(
    registry: Registry, caller: Caller, schemes: _Schemes, document: Document
) -> Outcome:
    exported = Counter.from_document(document)
    scheme = schemes(exported.any_key)
    caller.require_identifier(scheme, exported.any_key)
    if not (scheme.part(exported.ai) and parsing.can_start_a_key(exported.stem)):
        raise ValueError("it names no range of this scheme")
    outcome: Outcome = "unchanged"

    def catch_up(counter: Counter) -> Counter:
        nonlocal outcome
        if counter.next >= exported.next:
            return counter
        outcome = "updated" if counter.next else "created"
        return counter._replace(next=exported.next, digits=exported.digits, is_restored=True)

    counters.change(registry.store, Counter(*exported[:3]), catch_up)
    return outcome


def _restore_run(
    registry: Registry, caller: Caller, schemes: _Schemes, document: Document
) -> Outcome:
    run = Run.from_document(document)
    if run.product.namespace != document["namespace"]:
        raise ValueError("its product is of another namespace")
    scheme = schemes(run.product)
    scopes.require(registry, caller, scheme, run.product, run.key)
    if not caller.is_root:  # it must not print a code that it could not have made
        caller.require_identifier(scheme, code := run.code(1))
        raise_if_any(parse_all_editions(scheme, code.ai, code.key, code.qualifiers).faults)
    stored = runs.find(registry.store, scheme.namespace, run.id)
    if stored and stored != run:
        raise ValueError("it differs from the stored run, which never changes")
    return "created" if not stored and runs.add(registry.store, run) else "unchanged"
