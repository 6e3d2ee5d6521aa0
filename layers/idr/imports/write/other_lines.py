"""Restoring the lines of a backup that are neither schemes nor records.

Each only adds what the store has never had, whatever the import's mode, and no undo takes it back.
"""

from collections.abc import Callable

from idr.brands import service as brands
from idr.brands.models import NewBrand
from idr.domain import Caller, Document, Identifier, Scheme
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.identifiers import parsing
from idr.domain.runs.run import Run
from idr.errors import Conflict, DamagedObject, Forbidden, InvalidInput, NotFound, raise_if_any
from idr.imports.rows import Outcome, Row, inner_document
from idr.members import service as members
from idr.models.base import validate
from idr.registry import Registry
from idr.repositories import counters, runs
from idr.repositories.counters import Counter
from idr.services import scopes

_Schemes = Callable[[Identifier], Scheme]


def restore(registry: Registry, caller: Caller, schemes: _Schemes, row: Row) -> Row:
    """Restore one line, and return its row with the outcome."""
    put_back = _BY_KIND[next(iter(row.data))]
    try:
        return row.with_outcome(put_back(registry, caller, schemes, inner_document(row)))
    except InvalidInput as error:
        return row.refused_for(error)
    except (ValueError, Conflict, DamagedObject, Forbidden, NotFound) as error:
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
    if run.product.namespace != document.get("namespace"):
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


def _restore_brand(
    registry: Registry, caller: Caller, schemes: _Schemes, document: Document
) -> Outcome:
    caller.require_root()
    new = validate(NewBrand, {name: v for name, v in document.items() if name != "formatVersion"})
    scheme = schemes(Identifier(new.namespace, "", ""))
    return brands.put_back(registry, caller, scheme, new)


def _restore_membership(
    registry: Registry, caller: Caller, _: _Schemes, document: Document
) -> Outcome:
    caller.require_root()
    return members.put_back(registry, caller, document)


_BY_KIND = {
    "issuedCounter": _restore_counter,
    "issuedRun": _restore_run,
    "storedBrand": _restore_brand,
    "storedMembership": _restore_membership,
}
