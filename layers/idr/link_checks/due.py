"""Which targets a run checks, and in what order."""

from typing import NamedTuple

from idr.domain.access import ROOT
from idr.domain.identifiers.scheme import Scheme
from idr.link_checks import public_targets, results
from idr.link_checks.public_targets import Target
from idr.link_checks.results import DAY, Result
from idr.registry import Registry
from idr.search import manifest, reader, refresh

MAX_TARGETS = 200_000  # of a namespace, since one request reads all their results

_GOOD_FOR_SECONDS = 7 * DAY
_OTHERS_FOR_SECONDS = DAY
_NEVER = Result()


class Errand(NamedTuple):
    namespace: str
    target: Target
    last: Result

    @property
    def rank(self) -> tuple[float, int, int]:
        """What is new or in doubt, and then the oldest by the day; within each, the most scanned.

        By scans alone, a host with more links than a week has seconds would never be covered.
        """
        day = 0 if self.last.state == "failing" else self.last.checked_at // DAY
        return day, -self.target.scans, -self.target.records


class Agenda(NamedTuple):
    errands: list[Errand]
    disused: set[str]  # targets that have a result and no longer need one
    round_start: float


def draw_up(
    registry: Registry, scheme: Scheme, now: float, seconds: float, *, is_thorough: bool
) -> Agenda:
    """A thorough round takes in what is not yet due, over as many runs as it needs."""
    listed = manifest.read(registry.store, scheme.namespace)
    if is_thorough or reader.is_small(registry, listed):  # a large one has its own schedule
        listed = refresh.refresh(registry, scheme.namespace, seconds)
    found = public_targets.take(registry, ROOT, scheme, listed).targets
    public_targets.fill_rules(registry, scheme, listed, found)
    usable = [target for target in found if target.address][:MAX_TARGETS]
    held = results.read(registry.store, scheme.namespace)

    def is_due(last: Result) -> bool:
        if is_thorough and not 0 < held.unfinished_since <= last.checked_at:
            return True
        keeps = _GOOD_FOR_SECONDS if last.state == "ok" else _OTHERS_FOR_SECONDS
        return now - last.checked_at >= keeps

    errands = (Errand(scheme.namespace, t, held.by_target.get(t.url, _NEVER)) for t in usable)
    disused = held.by_target.keys() - {target.url for target in usable} if listed.as_of else set()
    return Agenda([e for e in errands if is_due(e.last)], disused, held.unfinished_since or now)
