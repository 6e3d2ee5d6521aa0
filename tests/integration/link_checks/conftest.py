"""Fixtures for link checks: a local site, a stub network and a clock that only sleeps move."""

import socket

import pytest

from idr.link_checks import public_targets, verdicts
from idr.link_checks.crawler import Crawl
from tests.integration.link_checks import sites
from tests.integration.link_checks.checker import Checker


@pytest.fixture(autouse=True)
def sealed(monkeypatch):
    """Whatever guard is broken, no name is looked up and no packet leaves."""
    look_up, connect, escapes = socket.getaddrinfo, socket.socket.connect, []

    def only_here(host):
        if host != "127.0.0.1":
            escapes.append(host)
            raise OSError(f"the tests do not go to {host}")

    monkeypatch.setattr(
        socket, "getaddrinfo", lambda host, *a, **k: only_here(host) or look_up(host, *a, **k)
    )
    monkeypatch.setattr(socket.socket, "connect", lambda s, to: only_here(to[0]) or connect(s, to))
    yield
    assert not escapes


@pytest.fixture
def time():
    return sites.Time()


@pytest.fixture
def site(time):
    with sites.serving(time) as found:
        yield found


@pytest.fixture
def network(site):
    return sites.StubNetwork(site)


@pytest.fixture
def judge(network, time):
    def verdict(url, allowed="", **more):
        crawl = Crawl(network.fetcher(allowed, **more).get, time.clock, {})
        ((_, chain),) = crawl.follow([url])
        return verdicts.judge(chain)

    return verdict


@pytest.fixture
def checker(shop, network, time, monkeypatch):
    found = Checker(shop, network, time)
    monkeypatch.setattr(public_targets, "scans_by_record", lambda store, namespace: found.scans)
    return found
