"""What runs remember of hosts, across all namespaces: `_checks/hosts.json`.

With it they tell an outage of our own network from sites that are dead.
"""

from collections.abc import Iterable
from typing import NamedTuple

from idr.domain import documents
from idr.link_checks import results
from idr.link_checks.http.fetch import LARGE_HEADERS
from idr.link_checks.http.redirects import Hop
from idr.link_checks.results import DAY
from idr.stores import Store

MIN_OUTAGE_HOSTS = 3  # one or two dead sites may be all that an operator has

_KEY = "_checks/hosts.json"
_REMEMBERED_SECONDS = 30 * DAY


class Hosts(NamedTuple):
    """Times by host name, stored under these field names."""

    waits: dict[str, float]  # until when each has asked to be left alone
    dead: dict[str, float]  # when each was last silent, in checks that were kept
    doubted: dict[str, float]  # since when each has been silent, in a suspected outage

    def after(self, hops: Iterable[Hop], now: float) -> "Hosts":
        """Return what is known after these requests.

        If most hosts have newly fallen silent, our own network is suspected. They are then listed
        in `doubted`, and the caller is to discard the checks.

        A host that was listed a day ago counts as dead once another answers. Otherwise an operator
        whose sites are mostly dead would never be notified.
        """
        asked = [hop for hop in hops if not hop.answer.refusal]
        # A proxy that has lost its own way out answers 5xx.
        answering = {
            hop.request.site
            for hop in asked
            if 0 < hop.answer.status < 500 or hop.answer.failure == LARGE_HEADERS
        }
        silent = {hop.request.site for hop in asked} - answering
        newly_silent = [
            host
            for host in silent - self.dead.keys()
            if not (answering and now - self.doubted.get(host, now) >= DAY)
        ]
        if len(newly_silent) >= MIN_OUTAGE_HOSTS and len(newly_silent) > len(answering):
            doubted = {host: self.doubted.get(host, now) for host in newly_silent}
            return self._replace(doubted=doubted)
        dead = {
            host: at
            for host, at in self.dead.items()
            if host not in answering and now - at < _REMEMBERED_SECONDS
        }
        return self._replace(dead=dead | dict.fromkeys(silent, now), doubted={})


def read(store: Store) -> Hosts:
    """Read what is known of hosts. Whatever is missing or damaged is empty."""
    document, _ = results.load(store, _KEY)
    return Hosts(*(_times(document.get(name)) for name in Hosts._fields))


def write(store: Store, hosts: Hosts) -> None:
    """Store what is known of hosts, if it has changed."""
    if hosts != read(store):
        store.put(_KEY, documents.dump(hosts._asdict()))


def _times(value: object) -> dict[str, float]:
    pairs = value.items() if isinstance(value, dict) else ()
    return {host: moment for host, moment in pairs if isinstance(moment, float)}
