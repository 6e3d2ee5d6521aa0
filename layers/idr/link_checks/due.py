"""Chooses which targets a run checks, and in what order."""

from typing import NamedTuple

from idr.domain import Scheme
from idr.domain.access import ROOT
from idr.link_checks import public_targets, results, set_aside
from idr.link_checks.public_targets import Target
from idr.link_checks.results import DAY, Result
from idr.registry import Registry
from idr.search import manifest, reader, refresh

MAX_TARGETS = 200_000  # of a namespace, since one request reads all their results

_GOOD_FOR_SECONDS = 7 * DAY
_OTHERS_FOR_SECONDS = DAY
_UNCHECKED = Result()


class DueCheck(NamedTuple):
    """A target that is to be checked, with its last result."""

    namespace: str
    target: Target
    last: Result

    @property
    def rank(self) -> tuple[float, int, int]:
        """The sort key: new or failing targets, then the oldest by day; most scanned first.

        By scans alone, a host with more links than a week has seconds would never be covered.
        """
        day = 0 if self.last.state == "failing" else self.last.checked_at // DAY
        return day, -self.target.scans, -self.target.records


class Plan(NamedTuple):
    """What a run is to do for one namespace."""

    checks: list[DueCheck]
    unused: set[str]  # targets that have a result and no longer need one
    round_start: float  # when this thorough round began, perhaps in an earlier run


def plan_checks(
    registry: Registry, scheme: Scheme, now: float, seconds: float, *, is_thorough: bool
) -> Plan:
    """Return the checks that are due, after refreshing the search index for up to `seconds`.

    A thorough round also takes the targets that are not yet due, over as many runs as it needs.
    """
    index = manifest.read(registry.store, scheme.namespace)
    if is_thorough or reader.is_small(registry, index):  # a large one has its own schedule
        index = refresh.refresh(registry, scheme.namespace, seconds)
    targets = public_targets.collect(registry, ROOT, scheme, index).targets
    public_targets.fill_rules(registry, scheme, index, targets)
    aside = set_aside.read(registry.store, scheme.namespace)
    usable = [k for k in targets if k.address and not aside.covers(k.url)][:MAX_TARGETS]
    # What is set aside keeps its last result, which may show that other links end where it does.
    in_use = {k.url for k in usable} | {k.url for k in targets if aside.covers(k.url)}
    stored = results.read(registry.store, scheme.namespace)

    def is_due(last: Result) -> bool:
        if is_thorough and not 0 < stored.unfinished_since <= last.checked_at:
            return True
        good_for = _GOOD_FOR_SECONDS if last.state == "ok" else _OTHERS_FOR_SECONDS
        return now - last.checked_at >= good_for

    checks = [
        DueCheck(scheme.namespace, target, last)
        for target in usable
        if is_due(last := stored.by_target.get(target.url, _UNCHECKED))
    ]
    public_targets.set_readers(registry, index, [check.target for check in checks])
    unused = stored.by_target.keys() - in_use if index.as_of else set()
    return Plan(checks, unused, stored.unfinished_since or now)
