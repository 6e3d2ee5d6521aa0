"""A run of checks. It saves as it goes, and the next goes on with what it leaves."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import targets
from idr.link_checks import due, hosts, results, verdicts
from idr.link_checks.crawler import Clock, Crawl
from idr.link_checks.due import Agenda, Errand
from idr.link_checks.http import address_guard
from idr.link_checks.http.fetch import Fetcher
from idr.link_checks.http.network import Network
from idr.link_checks.http.redirects import Hop
from idr.link_checks.results import Result, Results
from idr.link_checks.verdicts import Verdict
from idr.registry import Registry

SAVE_EVERY_SECONDS = 300

Progress = Callable[[int, int], None]  # so many checked, of so many


class Means(NamedTuple):
    fetcher: Fetcher
    clock: Clock


class Outcome(NamedTuple):
    checked: int  # and kept
    left: int
    silent_hosts: list[str]  # if any, the run was given up, and its last checks discarded
    is_a_new_outage: bool


class _Check(NamedTuple):
    errand: Errand
    verdict: Verdict
    hops: tuple[Hop, ...]
    at: float

    def after(self, last: Result) -> Result:
        target = self.errand.target
        if last.checked_at == self.at and last != self.errand.last:
            return last  # our own put, whose reply was lost
        result = last.then(self.verdict, self.at)
        if not target.filled_from:
            return result
        # Where one key's page has gone says nothing sure of the template.
        return result._replace(
            has_moved=False, filled_url=target.address, filled_from=target.filled_from
        )


def means(registry: Registry, env: Mapping[str, str]) -> Means:
    allowed = address_guard.allowed_hosts(env.get("CHECK_ALLOW_HOSTS", ""))
    return Means(Fetcher(registry.base, allowed, Network()), Clock())


def run(
    registry: Registry,
    schemes: Sequence[Scheme],
    using: Means,
    seconds: float = math.inf,
    *,
    is_thorough: bool = False,
    progress: Progress = lambda checked, total: None,
) -> Outcome:
    """No request starts after `seconds`. Without `is_thorough`, only what is due is checked."""
    now, to_refresh = using.clock.now(), seconds / 4 / max(len(schemes), 1)
    agendas = {
        scheme.namespace: due.draw_up(registry, scheme, now, to_refresh, is_thorough=is_thorough)
        for scheme in schemes
    }
    return _Run(registry, agendas, using, is_thorough).until(now + seconds, progress)


class _Run:
    def __init__(
        self, registry: Registry, agendas: dict[str, Agenda], using: Means, is_thorough: bool
    ) -> None:
        self._store, self._agendas, self._is_thorough = registry.store, agendas, is_thorough
        self._now = using.clock.now
        self._hosts = hosts.read(self._store)
        self._was_in_doubt = bool(self._hosts.doubted)
        self._crawl = Crawl(using.fetcher.get, using.clock, self._hosts.waits)
        self._unsaved: list[_Check] = []
        self._kept = 0
        self._silent_hosts: list[str] = []

    def until(self, stop_at: float, progress: Progress) -> Outcome:
        errands = [errand for own in self._agendas.values() for errand in own.errands]
        errands.sort(key=lambda errand: errand.rank)
        urls = [targets.to_uri(errand.target.address) for errand in errands]
        saved_at, is_finished = self._now(), False
        progress(0, len(errands))
        try:
            for count, (rank, trail) in enumerate(self._crawl.through(urls, stop_at), 1):
                check = _Check(errands[rank], verdicts.of(trail), trail.hops, self._now())
                self._unsaved.append(check)
                progress(count, len(errands))
                if self._now() - saved_at >= SAVE_EVERY_SECONDS:
                    self._save(is_finished=False)
                    saved_at = self._now()
                    if self._silent_hosts:
                        break
            is_finished = not self._crawl.is_cut_short
        finally:  # Ctrl-C loses nothing
            self._save(is_finished)
        is_news = bool(self._silent_hosts) and not self._was_in_doubt
        return Outcome(self._kept, len(errands) - self._kept, self._silent_hosts, is_news)

    def _save(self, is_finished: bool) -> None:
        checks, self._unsaved = self._unsaved, []
        if checks:
            known = self._hosts._replace(waits=dict(self._crawl.waits))
            self._hosts = known.after((hop for c in checks for hop in c.hops), self._now())
            self._silent_hosts = list(self._hosts.doubted)
            hosts.write(self._store, self._hosts)
        if self._silent_hosts:
            return
        for namespace in self._agendas:
            own = [check for check in checks if check.errand.namespace == namespace]
            self._keep(namespace, own, is_finished)
        self._kept += len(checks)

    def _keep(self, namespace: str, checks: list[_Check], is_finished: bool) -> None:
        own = self._agendas[namespace]

        def edit(held: Results) -> Results:
            kept = {url: result for url, result in held.by_target.items() if url not in own.disused}
            for check in checks:
                url = check.errand.target.url
                kept[url] = check.after(kept.get(url, Result()))
            if not self._is_thorough:
                return held._replace(by_target=kept)
            return Results(kept, 0.0 if is_finished else own.round_start)

        if checks or own.disused or self._is_thorough:
            results.change(self._store, namespace, edit)
