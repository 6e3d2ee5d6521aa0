"""Runs link checks. A run saves as it goes, and the next run goes on with what it leaves."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from idr.domain import Scheme
from idr.domain.links import targets
from idr.link_checks import hosts, results, verdicts
from idr.link_checks.crawler import Clock, Crawl
from idr.link_checks.due import DueCheck, Plan, plan_checks
from idr.link_checks.http import address_guard
from idr.link_checks.http.fetch import Fetcher
from idr.link_checks.http.network import Network
from idr.link_checks.http.redirects import Hop
from idr.link_checks.results import Result, Results
from idr.link_checks.verdicts import Verdict
from idr.registry import Registry

SAVE_EVERY_SECONDS = 300

Progress = Callable[[int, int], None]  # called with how many are checked, and the total


class Dependencies(NamedTuple):
    """What a run uses to reach the network and to tell the time, which a test can replace."""

    fetcher: Fetcher
    clock: Clock


class Outcome(NamedTuple):
    """How a run ended. Its fields are logged by name."""

    checked: int  # only those whose results were saved
    left: int
    silent_hosts: list[str]  # if any, the run was given up, and its last checks discarded
    is_a_new_outage: bool


class _Checked(NamedTuple):
    """A check that has been made, and is not saved yet."""

    planned: DueCheck
    verdict: Verdict
    hops: tuple[Hop, ...]
    at: float

    def after(self, last: Result) -> Result:
        """Return the target's new result, given the one that is stored."""
        target = self.planned.target
        if last.checked_at == self.at and last != self.planned.last:
            return last  # our own put, whose reply was lost
        result = last.after(self.verdict, self.at)
        if not target.filled_from:
            return result
        # That one key's page redirects does not show that the template's other pages do.
        result = result._replace(has_moved=False)
        return result._replace(filled_url=target.address, filled_from=target.filled_from)


def real_dependencies(registry: Registry, env: Mapping[str, str]) -> Dependencies:
    """Return the real network and clock, with the hosts that CHECK_ALLOW_HOSTS allows."""
    allowed = address_guard.allowed_hosts(env.get("CHECK_ALLOW_HOSTS", ""))
    return Dependencies(Fetcher(registry.base, allowed, Network()), Clock())


def run(
    registry: Registry,
    schemes: Sequence[Scheme],
    dependencies: Dependencies,
    seconds: float = math.inf,
    *,
    is_thorough: bool = False,
    progress: Progress = lambda checked, total: None,
) -> Outcome:
    """Check the targets that are due or, with `is_thorough`, all of them.

    No request starts after `seconds`.
    """
    now, to_refresh = dependencies.clock.now(), seconds / 4 / max(len(schemes), 1)
    plans = {
        scheme.namespace: plan_checks(registry, scheme, now, to_refresh, is_thorough=is_thorough)
        for scheme in schemes
    }
    return _Run(registry, plans, dependencies, is_thorough).until(now + seconds, progress)


class _Run:
    def __init__(
        self,
        registry: Registry,
        plans: dict[str, Plan],
        dependencies: Dependencies,
        is_thorough: bool,
    ) -> None:
        self._store, self._plans, self._is_thorough = registry.store, plans, is_thorough
        self._now = dependencies.clock.now
        self._hosts = hosts.read(self._store)
        self._was_in_outage = bool(self._hosts.doubted)
        self._crawl = Crawl(dependencies.fetcher.get, dependencies.clock, self._hosts.waits)
        self._unsaved: list[_Checked] = []
        self._saved = 0
        self._silent_hosts: list[str] = []

    def until(self, stop_at: float, progress: Progress) -> Outcome:
        """Make the planned checks until `stop_at`, and save them every few minutes."""
        planned = [check for plan in self._plans.values() for check in plan.checks]
        planned.sort(key=lambda check: check.rank)
        urls = [targets.to_uri(check.target.address) for check in planned]
        chains = self._crawl.follow(urls, stop_at, [check.target.reader for check in planned])
        saved_at, is_finished = self._now(), False
        progress(0, len(planned))
        try:
            for count, (rank, chain) in enumerate(chains, 1):
                check = _Checked(planned[rank], verdicts.judge(chain), chain.hops, self._now())
                self._unsaved.append(check)
                progress(count, len(planned))
                if self._now() - saved_at >= SAVE_EVERY_SECONDS:
                    self._save(is_finished=False)
                    saved_at = self._now()
                    if self._silent_hosts:
                        break
            is_finished = not self._crawl.is_cut_short
        finally:  # Ctrl-C loses nothing
            self._save(is_finished)
        is_new_outage = bool(self._silent_hosts) and not self._was_in_outage
        return Outcome(self._saved, len(planned) - self._saved, self._silent_hosts, is_new_outage)

    def _save(self, is_finished: bool) -> None:
        """Save the checks made since the last save, or discard them if they suggest an outage."""
        checks, self._unsaved = self._unsaved, []
        if checks:
            known = self._hosts._replace(waits=dict(self._crawl.waits))
            self._hosts = known.after((hop for c in checks for hop in c.hops), self._now())
            self._silent_hosts = list(self._hosts.doubted)
            hosts.write(self._store, self._hosts)
        if self._silent_hosts:
            return
        for namespace in self._plans:
            own = [check for check in checks if check.planned.namespace == namespace]
            self._save_results(namespace, own, is_finished)
        self._saved += len(checks)

    def _save_results(self, namespace: str, checks: list[_Checked], is_finished: bool) -> None:
        plan = self._plans[namespace]

        def edit(stored: Results) -> Results:
            kept = {url: last for url, last in stored.by_target.items() if url not in plan.unused}
            for check in checks:
                url = check.planned.target.url
                kept[url] = check.after(kept.get(url, Result()))
            if not self._is_thorough:
                return stored._replace(by_target=kept)
            return Results(kept, 0.0 if is_finished else plan.round_start)

        if checks or plan.unused or self._is_thorough:
            results.change(self._store, namespace, edit)
