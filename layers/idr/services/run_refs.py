"""Finding the run that a request names, and saying what its codes get now."""

from idr.domain import Caller, Scheme
from idr.domain.runs.run import Run
from idr.errors import NotFound, quoted
from idr.registry import Registry
from idr.repositories import runs
from idr.services import scopes
from idr.services.effects.scanner import Scanner


def stored_run(
    registry: Registry, caller: Caller, run_id: str, namespace: str = ""
) -> tuple[Scheme, Run]:
    """Return a run within the caller's scope, and its scheme. With no namespace, try each."""
    if namespace:
        caller.require_namespace(namespace)
    names = [namespace] if namespace else registry.schemes.listed_names()
    names = list(filter(registry.schemes.can_hold, names))
    found = registry.store.map(lambda name: runs.find(registry.store, name, run_id), names)
    if (run := next(filter(None, found), None)) is None:
        raise NotFound(f"No run has the id {quoted(run_id)}.")
    caller.require_namespace(run.product.namespace)
    scheme = registry.schemes.get(run.product.namespace)
    scopes.require(registry, caller, scheme, run.product)
    return scheme, run


def warnings(registry: Registry, scheme: Scheme, run: Run) -> list[str]:
    """Return a warning if a plain scan of the run's first code does not get a product's page."""
    (outcome,) = Scanner(registry, {}).outcomes(scheme, run.code(1), [""])
    if outcome.is_a_recall:
        return ["This run's codes lead to a recall's notice."]
    if outcome.result == 410:
        return ["This run's codes lead to a notice of withdrawal."]
    return [] if outcome.is_an_answer else ["This run's codes lead nowhere yet. Add a link."]
