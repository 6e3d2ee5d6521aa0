"""Restoring what a backup says was issued. Nothing here ever goes back, in any mode or undo."""

from collections.abc import Callable

from idr.domain import Caller, Document, Identifier, Scheme
from idr.domain.identifiers import parsing
from idr.errors import DamagedObject, Forbidden, InvalidInput, NotFound
from idr.imports.rows import Outcome, Row, issued_document
from idr.registry import Registry
from idr.repositories import counters
from idr.repositories.counters import Counter

_Schemes = Callable[[Identifier], Scheme]


def restore(registry: Registry, caller: Caller, schemes: _Schemes, row: Row) -> Row:
    """Restore a counter, and return its row with the outcome."""
    try:
        return row.with_outcome(_restore_counter(registry, caller, schemes, issued_document(row)))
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
