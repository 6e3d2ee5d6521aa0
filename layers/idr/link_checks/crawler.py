"""Requests URLs politely: one request at a time to a host, a second apart, and no URL twice.

A redirect joins the queue of the host that it leads to, like any other request.
"""

import heapq
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from email.utils import mktime_tz, parsedate_tz
from typing import NamedTuple

from idr.link_checks import verdicts
from idr.link_checks.http.address_guard import SiteRequest
from idr.link_checks.http.fetch import SiteResponse
from idr.link_checks.http.readers import Reader
from idr.link_checks.http.redirects import RedirectChain

GAP_SECONDS = 1.0
HOSTS_AT_ONCE = 16

_LONGEST_WAIT_SECONDS = 7 * 86400

Ended = tuple[int, RedirectChain]  # a finished chain, after the index of its URL in the list
_Get = Callable[[SiteRequest], SiteResponse]


class Clock(NamedTuple):
    """The time and a way to wait, which a test can replace."""

    now: Callable[[], float] = time.time
    sleep: Callable[[float], None] = time.sleep


class Crawl:
    """A queue of requests for each host, and the answers so far.

    `waits` says until when each host has asked to be left alone.
    """

    def __init__(self, get: _Get, clock: Clock, waits: dict[str, float]) -> None:
        self.waits = {host: until for host, until in waits.items() if until > clock.now()}
        self._get, self._clock = get, clock
        self._answers: dict[SiteRequest, SiteResponse] = {}
        self._queues: dict[str, list[tuple[int, RedirectChain]]] = defaultdict(list)
        # A host with work is ready, resting or in flight. One with none may still be resting.
        self._ready: list[tuple[int, str]] = []
        self._resting: list[tuple[float, str]] = []
        self._in_flight: dict[Future[SiteResponse], SiteRequest] = {}
        self._scheduled: set[str] = set()
        self._ended: list[Ended] = []

    @property
    def is_cut_short(self) -> bool:
        """True if URLs remain for a host that has not asked to be left alone."""
        return any(queue for host, queue in self._queues.items() if host not in self.waits)

    def follow(
        self, urls: Sequence[str], stop_at: float = math.inf, readers: Sequence[Reader] = ()
    ) -> Iterator[Ended]:
        """Follow each URL through its redirects, and yield its index and chain when it ends.

        Earlier URLs go first. Those of a host that asks to wait are left out, and no request starts
        after `stop_at`. `readers` says what to ask each URL for, if not what a browser does.
        """
        for rank, url in enumerate(urls):
            self._queue(rank, RedirectChain.to(url, reader=readers[rank] if readers else None))
        with ThreadPoolExecutor(HOSTS_AT_ONCE) as pool:
            while True:
                is_in_time = self._clock.now() < stop_at
                if is_in_time:
                    self._start(pool)
                ended, self._ended = self._ended, []
                yield from ended
                if self._in_flight:
                    self._collect(is_in_time)
                elif is_in_time and self.is_cut_short:
                    self._clock.sleep(self._pause())
                else:
                    return

    def _queue(self, rank: int, chain: RedirectChain) -> None:
        """Advance a chain through the answers that are known, and queue its next request."""
        while chain.next in self._answers:
            chain = chain.after(self._answers[chain.next])
        if chain.next is None:
            self._ended.append((rank, chain))
            return
        host = chain.next.site
        heapq.heappush(self._queues[host], (rank, chain))
        if host not in self._scheduled:
            self._scheduled.add(host)
            heapq.heappush(self._ready, (rank, host))

    def _start(self, pool: ThreadPoolExecutor) -> None:
        """Start a request to each host that has rested long enough, up to the limit."""
        while self._resting and self._resting[0][0] <= self._clock.now():
            _, host = heapq.heappop(self._resting)
            queue = self._queues[host]
            heapq.heappush(self._ready, (queue[0][0] if queue else 0, host))
        while self._ready and len(self._in_flight) < HOSTS_AT_ONCE:
            _, host = heapq.heappop(self._ready)
            if (request := self._next_request(host)) and host not in self.waits:
                self._in_flight[pool.submit(self._get, request)] = request
            else:
                self._scheduled.discard(host)

    def _next_request(self, host: str) -> SiteRequest | None:
        """Advance the host's chains that have their answer, and return the next one's request."""
        queue = self._queues[host]
        while queue and queue[0][1].next in self._answers:
            self._queue(*heapq.heappop(queue))
        return queue[0][1].next if queue else None

    def _collect(self, is_in_time: bool) -> None:
        """Wait for an answer, or until a host has rested, and take in the answers that came."""
        may_start = is_in_time and self._resting and len(self._in_flight) < HOSTS_AT_ONCE
        done, _ = wait(self._in_flight, self._pause() if may_start else None, FIRST_COMPLETED)
        for future in done:
            request, answer, now = self._in_flight.pop(future), future.result(), self._clock.now()
            self._answers[request] = answer
            if verdicts.asks_to_wait(answer):
                self.waits[request.site] = now + _seconds_to_wait(answer.retry_after, now)
            heapq.heappush(self._resting, (now + GAP_SECONDS * (not answer.refusal), request.site))
            self._next_request(request.site)

    def _pause(self) -> float:
        return min(max(self._resting[0][0] - self._clock.now(), 0), GAP_SECONDS)


def _seconds_to_wait(retry_after: str, now: float) -> float:
    """Read a Retry-After header: a number of seconds, or a date (RFC 9110 10.2.3)."""
    try:
        date = parsedate_tz(retry_after)
        seconds = mktime_tz(date) - now if date else int(retry_after)
    except (ValueError, OverflowError):
        return 0
    return min(seconds, _LONGEST_WAIT_SECONDS)
